package dev.spca.formats.internal.prometheus;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.DurationText;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The options that make a Prometheus server the input. */
public final class PrometheusOptions {
  private static final Duration USUAL_STEP = Duration.ofMinutes(1);

  /** A sample is dated as its scrape begins, and by default that takes ten seconds at most. */
  private static final Duration USUAL_DELAY = Duration.ofSeconds(15);

  public static final OptionGroup ALL = new OptionGroup();

  private static final Option<String> ADDRESS =
      ALL.add(
          Option.text("prometheus", "URL")
              .help(
                  "Read the series of --query from this server, in place of --input. --every is 1m unless given."));

  private static final Option<String> QUERY =
      ALL.add(Option.text("query", "PROMQL").help("The series to read, such as '{job=\"node\"}'."));

  private static final Option<String> SINCE =
      ALL.add(
          Option.text("since", "TIME")
              .byDefault("1d", "1d")
              .help("Where the series begin: a time, or so long ago."));

  public static final Option<String> UNTIL =
      ALL.add(
          Option.text("until", "TIME").help("Where they end. Default: now, but stream goes on."));

  private static final Option<String> TOKEN_FILE =
      ALL.add(
          Option.text("prometheus-token-file", "FILE")
              .help("Holds a bearer token, or USER:PASSWORD. It is read again for each query."));

  private static final Option<String> CA_FILE =
      ALL.add(
          Option.text("prometheus-ca-file", "FILE")
              .help("The certificates to trust, in PEM. Default: Java's."));

  private PrometheusOptions() {}

  /** Null without --prometheus. Throws {@link InvalidInputException} if a value will not do. */
  public static @Nullable PrometheusQuery read(
      OptionValues values, SampleOptions samples, Instant now) {
    String address = values.find(ADDRESS);
    String query = values.find(QUERY);
    if (address == null && query == null && values.find(UNTIL) == null) {
      return null;
    }
    if (address == null || query == null || query.isBlank()) {
      throw new InvalidInputException(
          "give both --prometheus URL and --query, such as '{job=\"node\"}'");
    }
    FieldOptions fields = samples.fields();
    Intervals intervals = samples.intervals();
    if (fields.time() != null
        || fields.featuresAt() != null
        || !fields.namesFrom().isEmpty()
        || !intervals.hold().isZero()) {
      throw new InvalidInputException(
          "--prometheus takes none of --time, --features-at, --names-from and --hold");
    }
    long step = (intervals.every().isZero() ? USUAL_STEP : intervals.every()).toMillis();
    Duration delay = intervals.lateness().isZero() ? USUAL_DELAY : intervals.lateness();
    String end = values.find(UNTIL);
    long since = time("--since", values.get(SINCE), now);
    long until = end == null ? now.minus(delay).toEpochMilli() - step : time("--until", end, now);
    if (end != null && until < since) {
      throw new InvalidInputException("--until is before --since, which is a day ago by default");
    }
    PrometheusQuery.Server server =
        new PrometheusQuery.Server(address(address), values.find(TOKEN_FILE), values.find(CA_FILE));
    return new PrometheusQuery(
        server, query.strip(), step, since, until, false, delay, fields.counters());
  }

  private static long time(String flag, String text, Instant now) {
    try {
      long time =
          Times.parse(text).orElseGet(() -> now.minus(DurationText.withUnit(text)).toEpochMilli());
      if (time > 0 && time < 1L << 42) {
        return time;
      }
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      // It is refused below.
    }
    throw new InvalidInputException(
        flag + " must be a time such as 2026-03-25T14:30:00Z, or a duration such as 6h");
  }

  /** The text is never repeated, since it may hold a password. */
  private static URI address(String text) {
    if (!text.matches("https?://[\\w.:\\[\\]-]+(/[\\w./~%-]*)?")) {
      throw new InvalidInputException(
          "--prometheus must be a URL such as http://prometheus:9090, without a login; give that in --prometheus-token-file");
    }
    try {
      URI address = URI.create(text.replaceFirst("/+$", ""));
      HttpRequest.newBuilder(address);
      return address;
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException("--prometheus has no valid host and port", e);
    }
  }
}
