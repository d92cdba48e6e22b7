package dev.spca.formats.internal.sample;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Which values of a record are features, and how large a record may be.
 *
 * @param columns the features, in order; empty for all that the records have
 * @param exclude names that are not features
 * @param featureLimit the most features that a sample may have
 * @param patterns what --columns gave if it had a pattern. It then only filters the names that
 *     records have, and {@code columns} is empty
 */
public record SampleOptions(
    List<String> columns,
    List<String> exclude,
    int maxSampleBytes,
    int maxKeyBytes,
    int featureLimit,
    FieldOptions fields,
    Intervals intervals,
    List<String> patterns)
    implements Serializable {
  public static final int DEFAULT_MAX_SAMPLE_BYTES = 1 << 20;
  public static final int DEFAULT_MAX_KEY_BYTES = 256;

  /** The default feature limit of the online job. */
  public static final int ONLINE_FEATURE_LIMIT = 5_000;

  /**
   * The most values in a row, unless the user sets a limit. A wide key knows more names than this.
   */
  public static final int WIDEST_ROW = 60_000;

  /** The default feature limit of batch jobs. */
  public static final int BATCH_FEATURE_LIMIT = 50_000;

  public SampleOptions {
    columns = List.copyOf(columns);
    exclude = List.copyOf(exclude);
    patterns = List.copyOf(patterns);

    Set<String> seen = new HashSet<>();
    for (String column : columns) {
      if (!seen.add(column)) {
        throw new InvalidInputException("--columns names " + Texts.quote(column) + " twice");
      }
    }
    if (columns.size() > featureLimit) {
      throw new InvalidInputException("--columns names " + tooMany(columns.size(), featureLimit));
    }
    if (!columns.isEmpty() && exclude.containsAll(columns)) {
      throw new InvalidInputException("--exclude leaves none of --columns");
    }
  }

  /** For records that are whole rows, with nothing but features. */
  public SampleOptions(
      List<String> columns,
      List<String> exclude,
      int maxSampleBytes,
      int maxKeyBytes,
      int featureLimit) {
    this(
        columns,
        exclude,
        maxSampleBytes,
        maxKeyBytes,
        featureLimit,
        FieldOptions.NONE,
        Intervals.NONE,
        List.of());
  }

  public static SampleOptions defaults() {
    return new SampleOptions(
        List.of(),
        List.of(),
        DEFAULT_MAX_SAMPLE_BYTES,
        DEFAULT_MAX_KEY_BYTES,
        ONLINE_FEATURE_LIMIT);
  }

  public SampleOptions withColumns(List<String> names) {
    return new SampleOptions(
        names, exclude, maxSampleBytes, maxKeyBytes, featureLimit, fields, intervals, List.of());
  }

  /** With the names or patterns of --columns. */
  public SampleOptions choosing(List<String> given) {
    return given.stream().noneMatch(NamePatterns::isPattern)
        ? withColumns(given)
        : new SampleOptions(
            List.of(),
            exclude,
            maxSampleBytes,
            maxKeyBytes,
            featureLimit,
            fields,
            intervals,
            given);
  }

  /** Whether the patterns of --columns, if it has any, let a name be a feature. */
  public boolean admits(String name) {
    return patterns.isEmpty() || NamePatterns.anyMatches(patterns, name);
  }

  /** Whether the number of features can be told from the number of a table's columns. */
  public boolean takesAllButNamed() {
    return columns.isEmpty()
        && patterns.isEmpty()
        && exclude.stream().noneMatch(NamePatterns::isPattern);
  }

  public SampleOptions withExclude(List<String> names) {
    return new SampleOptions(
        columns, names, maxSampleBytes, maxKeyBytes, featureLimit, fields, intervals, patterns);
  }

  public SampleOptions withFeatureLimit(int limit) {
    return new SampleOptions(
        columns, exclude, maxSampleBytes, maxKeyBytes, limit, fields, intervals, patterns);
  }

  public SampleOptions with(FieldOptions given) {
    return new SampleOptions(
        columns, exclude, maxSampleBytes, maxKeyBytes, featureLimit, given, intervals, patterns);
  }

  public SampleOptions with(Intervals given) {
    return new SampleOptions(
        columns, exclude, maxSampleBytes, maxKeyBytes, featureLimit, fields, given, patterns);
  }

  /** The features that --columns names and --exclude leaves; none without --columns. */
  public List<String> chosenFeatures() {
    return Selection.of(columns, this, column -> true).names();
  }

  /** Whether a sample is only some readings, which are assembled into rows by key and time. */
  public boolean assemblesRows() {
    return fields.valuesFrom() != null || !intervals.every().isZero();
  }

  /** Whether a row's time is that of its readings, and not merely of when it was sent. */
  public boolean hasOwnTimes() {
    return fields.time() != null || !intervals.every().isZero();
  }

  /** The words for a count of features that is past the limit. */
  public String tooManyFeatures(int count) {
    return tooMany(count, featureLimit);
  }

  /** The words for a record that is past the size limit. */
  public String tooLarge() {
    return "longer than the limit of " + maxSampleBytes + " bytes; raise --max-sample-bytes";
  }

  /** The words for a key that is past the size limit. */
  public String keyTooLong() {
    return "the key is longer than the limit of " + maxKeyBytes + " bytes; raise --max-key-bytes";
  }

  private static String tooMany(int count, int limit) {
    return count + " features, more than the limit of " + limit + "; raise --feature-limit";
  }
}
