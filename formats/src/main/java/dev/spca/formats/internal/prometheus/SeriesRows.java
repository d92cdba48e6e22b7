package dev.spca.formats.internal.prometheus;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.MissingValues;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes a row for each key and step of the samples of series. A gauge gives its mean in the step,
 * and a counter its increase in a step's time. A row depends only on the samples of its step and of
 * the {@link #lookBack} before it, however they are cut into answers.
 */
final class SeriesRows {
  private static final long STALE_AFTER = Duration.ofMinutes(5).toMillis();
  private static final Pattern COUNTER = Pattern.compile(".*_(total|count|sum)");

  /**
   * What is known beside the samples.
   *
   * @param fixedLabels those that tell no series apart
   * @param types the server's type of each metric, as far as it knows them
   * @param counters names and patterns of further counters
   */
  record Context(
      String source,
      long step,
      Set<String> fixedLabels,
      Map<String, String> types,
      List<String> counters) {}

  private record Point(long time, double value) {}

  private record Feature(String key, String name) {}

  private final Context context;
  private final List<String> keyLabels;
  private final SampleOptions options;
  private final BiConsumer<String, String> notices;
  private final MissingValues missing;
  private final Map<Feature, Point> lastOfCounters = new HashMap<>();
  private List<String> lastNames = List.of();
  private Selection selection = Selection.all(0);

  /** {@code notices} takes a subject and a message, and is to give the first on each subject. */
  SeriesRows(
      Context context,
      @Nullable String key,
      SampleOptions options,
      BiConsumer<String, String> notices) {
    this.context = context;
    this.options = options;
    this.notices = notices;
    keyLabels = key == null ? List.of() : List.of(key.split(",", -1));
    missing = new MissingValues(options.fields().missing());
  }

  /** How old a counter's last sample may be at the start of a step, in whole steps' time. */
  long lookBack() {
    return context.step * Math.max(2, (STALE_AFTER + context.step - 1) / context.step);
  }

  /**
   * The rows of the steps from one time to before another, which follow on from the last call's.
   */
  List<Parsed> rows(List<Series> all, long from, long to) {
    NavigableMap<Long, Map<String, NavigableMap<String, Double>>> steps = new TreeMap<>();
    Set<Feature> taken = new HashSet<>();
    for (Series series : all) {
      Feature feature = featureOf(series);
      if (feature != null && !taken.add(feature)) {
        notices.accept(
            "alike", "left out a series that would also be called " + Texts.quote(feature.name));
      } else if (feature != null) {
        forEachStep(
            series,
            feature,
            from,
            to,
            (time, value) ->
                steps
                    .computeIfAbsent(time, first -> new TreeMap<>())
                    .computeIfAbsent(feature.key, first -> new TreeMap<>())
                    .put(feature.name, value));
      }
    }
    lastOfCounters.values().removeIf(last -> last.time < to - lookBack());
    List<Parsed> rows = new ArrayList<>();
    steps.forEach((time, keys) -> keys.forEach((key, values) -> rows.add(row(key, time, values))));
    return rows;
  }

  /** Null for a series that is left out. */
  private @Nullable Feature featureOf(Series series) {
    if (series.metric().endsWith("_bucket") && series.labels().containsKey("le")) {
      notices.accept(
          "buckets",
          "left out the buckets of histograms, such as %s; their counts and sums are used"
              .formatted(Texts.quote(series.metric())));
      return null;
    }
    if (!series.labels().keySet().containsAll(keyLabels)) {
      notices.accept(
          "keyless",
          "left out the series that lack a label of --key, such as "
              + Texts.quote(series.metric()));
      return null;
    }
    String name =
        Stream.concat(
                Stream.of(series.metric()).filter(metric -> !metric.isEmpty()),
                series.labels().entrySet().stream()
                    .filter(
                        label ->
                            !keyLabels.contains(label.getKey())
                                && !context.fixedLabels.contains(label.getKey()))
                    .map(Map.Entry::getValue))
            .collect(Collectors.joining("."));
    String key =
        keyLabels.stream()
            .map(label -> series.labels().get(label))
            .collect(Collectors.joining(FieldMapping.BETWEEN_KEY_PARTS));
    return new Feature(
        keyLabels.isEmpty() ? Parsed.DEFAULT_KEY : key, name.isEmpty() ? "value" : name);
  }

  private boolean isCounter(Series series, Feature feature) {
    String type = context.types.getOrDefault(series.metric(), "");
    return type.equals("counter")
        || (!type.equals("gauge") && COUNTER.matcher(series.metric()).matches())
        || NamePatterns.anyMatches(context.counters, feature.name);
  }

  private void forEachStep(
      Series series, Feature feature, long from, long to, BiConsumer<Long, Double> out) {
    boolean counter = isCounter(series, feature);
    long[] times = series.times();
    missing.clearCodes(series.values());
    for (int first = 0, end = 0; first < times.length; first = end) {
      long start = times[first] - Math.floorMod(times[first], context.step);
      List<Point> points = new ArrayList<>();
      for (; end < times.length && times[end] < start + context.step; end++) {
        if (!Double.isNaN(series.values()[end])) {
          points.add(new Point(times[end], series.values()[end]));
        }
      }
      if (start >= from && start < to) {
        out.accept(
            start,
            counter
                ? increase(feature, start, points)
                : points.stream().mapToDouble(Point::value).average().orElse(Double.NaN));
      }
    }
  }

  /** The time across a reset does not count. NaN if that leaves none. */
  private double increase(Feature feature, long start, List<Point> points) {
    double rise = 0;
    double millis = 0;
    for (Point point : points) {
      Point last = lastOfCounters.put(feature, point);
      if (last != null && last.time >= start - lookBack() && point.value >= last.value) {
        rise += point.value - last.value;
        millis += (double) (point.time - last.time);
      }
    }
    return rise * ((double) context.step / millis);
  }

  private Parsed row(String key, long time, NavigableMap<String, Double> values) {
    Envelope envelope =
        new Envelope(
            Parsed.DEFAULT_KEY, Origin.line(context.source, time / 1000), new byte[0], time);
    List<String> names = List.copyOf(values.keySet());
    if (!names.equals(lastNames)) {
      lastNames = names;
      selection = Selection.of(names, options, j -> true);
    }
    try {
      envelope = envelope.withKey(Limits.requireKey(key, options));
    } catch (BadMessage e) {
      return e.rejecting(envelope);
    }
    double[] numbers = values.values().stream().mapToDouble(x -> x).toArray();
    return selection.read(
        new RawSample.Part(names, numbers, List.of(), false, time, null), envelope, options);
  }
}
