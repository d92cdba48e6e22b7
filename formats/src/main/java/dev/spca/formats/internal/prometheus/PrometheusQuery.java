package dev.spca.formats.internal.prometheus;

import java.io.Serializable;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What to read from a Prometheus server. Times are in milliseconds since the epoch.
 *
 * @param since the first row is that of the step which holds this time
 * @param until the last row is that of the step which holds this time, unless it {@code follows}
 * @param delay how long after its end a step is taken to have all its samples
 * @param counters names and patterns of further series that are counters
 */
public record PrometheusQuery(
    Server server,
    String expression,
    long step,
    long since,
    long until,
    boolean follows,
    Duration delay,
    List<String> counters)
    implements Serializable {

  /** A location that begins so is no file. */
  public static final String SCHEME = "prometheus://";

  private static final String TEXT =
      "(?:\"(?:[^\"\\\\]|\\\\.)*+\"|'(?:[^'\\\\]|\\\\.)*+'|`[^`]*+`)";
  private static final Pattern SELECTOR =
      Pattern.compile("[\\w:]*+\\s*+(\\{(?:[^}\"'`]++|" + TEXT + ")*+})?");
  private static final Pattern MATCHER = Pattern.compile("(\\w+)\\s*(=|!=|=~|!~)\\s*" + TEXT);

  /**
   * Where it is. The files are read by whichever process asks it.
   *
   * @param tokenFile holds a bearer token, or {@code USER:PASSWORD}
   * @param caFile holds the certificates to trust, in PEM
   */
  public record Server(URI address, @Nullable String tokenFile, @Nullable String caFile)
      implements Serializable {}

  /** How messages call it. */
  public String location() {
    return SCHEME + server.address.getRawAuthority() + server.address.getRawPath();
  }

  /** All that decides what a row holds. */
  public String describe() {
    return "Prometheus's %s every %d ms%s"
        .formatted(
            expression,
            step,
            counters.isEmpty() ? "" : " with the counters " + String.join(",", counters));
  }

  /** The same query from another time on. */
  public PrometheusQuery from(long time) {
    return new PrometheusQuery(server, expression, step, time, until, follows, delay, counters);
  }

  /** The same query, which goes on with each new step. */
  public PrometheusQuery following() {
    return new PrometheusQuery(server, expression, step, since, until, true, delay, counters);
  }

  /**
   * The query for all samples of so many milliseconds. A selector gives them as they were scraped,
   * where a range query would repeat the last one for five minutes.
   */
  String over(long millis) {
    return isSelector()
        ? "%s[%dms]".formatted(expression, millis)
        : "(%s\n)[%dms:%dms]".formatted(expression, millis, step);
  }

  private boolean isSelector() {
    return SELECTOR.matcher(expression).matches();
  }

  /** The labels that the query gives one value, so that they tell no series apart. */
  Set<String> fixedLabels() {
    return MATCHER
        .matcher(isSelector() ? expression : "")
        .results()
        .filter(matcher -> matcher.group(2).equals("="))
        .map(matcher -> matcher.group(1))
        .collect(Collectors.toSet());
  }
}
