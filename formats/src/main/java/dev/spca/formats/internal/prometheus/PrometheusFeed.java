package dev.spca.formats.internal.prometheus;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a query, step by step: first its history, and then each new step if it follows the
 * present.
 */
public final class PrometheusFeed {
  private static final Duration FIRST_PATIENCE = Duration.ofSeconds(5);
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  /** An answer covers more steps while it has fewer samples than this, up to so many. */
  private static final int ENOUGH_SAMPLES = 100_000;

  private static final long MOST_STEPS = 10_000;
  private static final long STEPS_AFTER_NONE = 256;

  private final PrometheusQuery query;
  private final PrometheusClient client;
  private final SeriesRows rows;
  private final long first;
  private long next;
  private long steps = 8;
  private long mostSteps = MOST_STEPS;

  /** The steps before this time have all their samples. */
  private long whole;

  /** {@code notices} takes a subject and a message, and is to give the first on each subject. */
  public PrometheusFeed(
      PrometheusQuery query,
      @Nullable String key,
      SampleOptions options,
      BiConsumer<String, String> notices)
      throws IOException {
    this.query = query;
    client =
        new PrometheusClient(
            query.server(),
            query.follows() ? ChronoUnit.MILLENNIA.getDuration() : PATIENCE,
            notices);
    Map<String, String> types =
        (query.follows() ? client : new PrometheusClient(query.server(), FIRST_PATIENCE, notices))
            .types();
    rows =
        new SeriesRows(
            new SeriesRows.Context(
                query.location(), query.step(), query.fixedLabels(), types, query.counters()),
            key,
            options,
            notices);
    first = startOf(query.since());
    next = first - rows.lookBack();
  }

  /**
   * Throws {@link InvalidInputException} soon if the server is not there, or refuses the login or
   * the query.
   */
  public static void requireAccess(PrometheusQuery query) throws IOException {
    PrometheusClient client =
        new PrometheusClient(query.server(), FIRST_PATIENCE, (subject, message) -> {});
    client.series(query.over(query.step()), client.now());
  }

  /**
   * The rows of a saved answer, whose steps are those of its samples unless {@code options} has an
   * interval.
   */
  public static List<Parsed> rowsOf(
      byte[] answer,
      String source,
      @Nullable String key,
      SampleOptions options,
      BiConsumer<String, String> notices) {
    List<Series> all;
    try {
      all = Series.allIn(new ObjectMapper().readTree(answer).path("data"));
    } catch (IOException | IllegalArgumentException e) {
      throw new InvalidInputException(
          source
              + ": this is not a whole answer of Prometheus with samples over time, as query_range gives",
          e);
    }
    long[] gaps =
        all.stream()
            .flatMapToLong(
                series ->
                    IntStream.range(1, series.times().length)
                        .mapToLong(i -> series.times()[i] - series.times()[i - 1]))
            .sorted()
            .toArray();
    long every = options.intervals().every().toMillis();
    long step = every > 0 ? every : gaps.length == 0 ? 1000 : gaps[gaps.length / 2];
    Set<String> fixed = new HashSet<>(all.isEmpty() ? Set.of() : all.get(0).labels().keySet());
    fixed.removeIf(
        label -> all.stream().map(series -> series.labels().get(label)).distinct().count() > 1);
    SeriesRows.Context context =
        new SeriesRows.Context(source, step, fixed, Map.of(), options.fields().counters());
    return new SeriesRows(context, key, options, notices).rows(all, 0, Long.MAX_VALUE);
  }

  /**
   * The rows of some further steps, which may be none; null at the end. It waits for steps that are
   * yet to come.
   */
  public @Nullable List<Parsed> next() throws IOException {
    long end = query.follows() ? Long.MAX_VALUE : startOf(query.until()) + query.step();
    if (next >= end) {
      return null;
    }
    awaitStep();
    long from = next;
    long to = Math.min(Math.min(from < first ? first : end, whole), from + steps * query.step());
    List<Series> answer;
    try {
      // A range leaves out its first millisecond from Prometheus 3 on.
      answer = client.series(query.over(to - from + 1), to);
    } catch (PrometheusClient.TooMuch e) {
      if (to - from == query.step()) {
        throw e;
      }
      steps = (to - from) / query.step() / 2;
      mostSteps = steps;
      return List.of();
    }
    long samples = answer.stream().mapToLong(series -> series.times().length).sum();
    // An empty stretch says nothing of how dense the next one is.
    long most = samples == 0 ? Math.min(mostSteps, STEPS_AFTER_NONE) : mostSteps;
    steps = samples < ENOUGH_SAMPLES ? Math.min(most, 2 * steps) : Math.max(1, steps / 2);
    next = to;
    List<Parsed> made = rows.rows(answer, from, to);
    return from < first ? List.of() : made;
  }

  private void awaitStep() throws IOException {
    while (whole <= next) {
      long settled = client.now() - query.delay().toMillis();
      whole = startOf(settled);
      LockSupport.parkNanos(
          whole <= next
              ? TimeUnit.MILLISECONDS.toNanos(Math.min(next + query.step() - settled, 60_000))
              : 0);
    }
  }

  private long startOf(long time) {
    return time - Math.floorMod(time, query.step());
  }
}
