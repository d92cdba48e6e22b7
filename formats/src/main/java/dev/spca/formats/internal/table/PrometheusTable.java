package dev.spca.formats.internal.table;

import dev.spca.formats.internal.prometheus.PrometheusFeed;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Prometheus server, or of an answer that was saved from one. They are whole, and
 * their counters are increases.
 */
final class PrometheusTable implements Table {
  private static final Pattern ANSWER =
      Pattern.compile(
          "\\s*\\{\\s*\"status\"\\s*:\\s*\"(success|error)\"\\s*,\\s*\"(data|errorType|isPartial)\"");
  private static final Pattern SCRAPE = Pattern.compile("# (HELP|TYPE) [a-zA-Z_:][\\w:]* ");

  /** Gives some further rows each time, and then null. */
  private interface Batches {
    @Nullable List<Parsed> next() throws IOException;
  }

  private interface Source {
    Batches open() throws IOException;
  }

  private final Source source;
  private final TableFile input;
  private final Queue<Parsed> ready = new ArrayDeque<>();
  private @Nullable Batches batches;
  private @Nullable List<String> features;
  private long lastTime = Sample.NO_TIME;

  private PrometheusTable(Source source, TableFile input) {
    this.source = source;
    this.input = input;
  }

  static Table of(PrometheusQuery query, TableFile input) {
    input.isOfFormat("Prometheus's series", true);
    return new PrometheusTable(
        () ->
            new PrometheusFeed(
                    query, input.options().key(), input.options().samples(), input::notice)
                ::next,
        input);
  }

  /** Whether a file is a saved answer. It refuses a single scrape, which has no rows. */
  static boolean recognises(List<Line> top, Lines lines, TableFile input) throws IOException {
    if (top.stream().anyMatch(line -> SCRAPE.matcher(line.text()).lookingAt())) {
      throw input.invalid(
          "this is one scrape of an exporter, with one value for each series; read their history with --prometheus URL and --query");
    }
    String start = top.get(0).text();
    return ANSWER
        .matcher(
            start.strip().equals("{")
                ? lines.head(3).content().stream().map(Line::text).collect(Collectors.joining())
                : start)
        .lookingAt();
  }

  static Table saved(Lines lines, TableFile input) throws IOException {
    ByteArrayOutputStream answer = new ByteArrayOutputStream();
    for (Line line = FeatureLines.nextFilled(lines, input);
        line != null;
        line = FeatureLines.nextFilled(lines, input)) {
      answer.write(line.bytes());
    }
    List<Parsed> rows =
        PrometheusFeed.rowsOf(
            answer.toByteArray(),
            input.name(),
            input.options().key(),
            input.options().samples(),
            input::notice);
    return new PrometheusTable(() -> new ArrayDeque<>(List.of(rows))::poll, input);
  }

  @Override
  public boolean hasWholeRows() {
    return true;
  }

  /** It takes a pass over all steps, since series come and go. */
  @Override
  public List<String> features() {
    if (features == null) {
      Set<String> names = new LinkedHashSet<>();
      try {
        Batches all = source.open();
        for (List<Parsed> rows = all.next(); rows != null; rows = all.next()) {
          rows.stream()
              .filter(Sample.class::isInstance)
              .forEachOrdered(row -> names.addAll(((Sample) row).names()));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      requireRows(!names.isEmpty());
      features = List.copyOf(names);
    }
    return features;
  }

  private void requireRows(boolean any) {
    if (!any) {
      throw input.invalid(
          "no series has samples, and the labels of --key, at these times; check --query and --since");
    }
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    batches = batches == null ? source.open() : batches;
    while (ready.isEmpty()) {
      List<Parsed> rows = batches.next();
      if (rows == null) {
        requireRows(lastTime != Sample.NO_TIME);
        return null;
      }
      ready.addAll(rows);
    }
    lastTime = ready.element() instanceof Sample row ? row.time() : Math.max(0, lastTime);
    return ready.remove();
  }

  @Override
  public boolean isNamed() {
    return true;
  }

  @Override
  public List<String> labelNames() {
    return List.of("time");
  }

  @Override
  public List<String> labels() {
    return List.of(Instant.ofEpochMilli(lastTime).toString());
  }
}
