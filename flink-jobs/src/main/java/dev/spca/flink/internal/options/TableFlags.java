package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say which values are features, and how to read a file. */
public final class TableFlags {
  /** Room for a number at full precision, so that a row at the feature limit always fits. */
  private static final long BYTES_PER_FEATURE = 32;

  @Option(
      names = "--key",
      paramLabel = "FIELD",
      description =
          "The column, dotted path or tag of each row's key. Default: the Kafka key, or 'default'. Not for a batch fit.")
  private @Nullable String key;

  @Option(
      names = "--columns",
      paramLabel = "NAME",
      split = ",",
      description =
          "The features, in order, or patterns such as temp_*. Also names the values of samples that have no names.")
  private @Nullable List<String> columns;

  @Option(
      names = "--exclude",
      paramLabel = "NAME",
      split = ",",
      description = "Columns that are not features, or patterns such as *_id.")
  private @Nullable List<String> exclude;

  @Option(
      names = "--time",
      paramLabel = "FIELD",
      description =
          "The field of each row's time, which is never a feature. Default: the message's timestamp.")
  private @Nullable String time;

  @Option(
      names = "--features-at",
      paramLabel = "PATH",
      description = "The object that holds the features, or the array that holds the readings.")
  private @Nullable String featuresAt;

  @Option(
      names = "--names-from",
      paramLabel = "FIELD",
      split = ",",
      description =
          "The fields that name a reading; without --values-from, they go before each feature's name.")
  private @Nullable List<String> namesFrom;

  @Option(
      names = "--values-from",
      paramLabel = "FIELD",
      description = "Long form: the field that holds each reading's value.")
  private @Nullable String valuesFrom;

  @Mixin private IntervalFlags intervals = new IntervalFlags();

  @Option(
      names = "--missing",
      paramLabel = "VALUE",
      split = ",",
      description = "Further codes or words that mean 'no value', such as -9999.")
  private @Nullable List<String> missing;

  @Option(
      names = "--counters",
      paramLabel = "NAME",
      split = ",",
      description =
          "Features, or patterns such as *_total, whose increase from row to row is used. A fall is a reset.")
  private @Nullable List<String> counters;

  @Option(names = "--transpose", description = "Each line of the file is a feature, not a row.")
  private boolean transpose;

  @Option(
      names = "--delimiter",
      paramLabel = "MARK",
      description = "What separates cells: tab, space or one character. Default: detected.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      description = "The decimal mark. Default: detected.")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's character set, such as windows-1251. Default: detected.")
  private @Nullable String encoding;

  @Option(
      names = "--header",
      paramLabel = "yes|no",
      description = "Whether the first row holds the columns' names. Default: detected.")
  private @Nullable String header;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      description = "Lines to pass over at the start of the file. Titles are found without it.")
  private int skipLines;

  @Option(
      names = "--feature-limit",
      paramLabel = "N",
      description = "The most features accepted. Default: 5000 online, 50000 in batch.")
  private @Nullable Integer featureLimit;

  @Option(
      names = "--max-sample-bytes",
      paramLabel = "N",
      description =
          "The longest row accepted. Default: 1 MiB, or 32 bytes for each feature of"
              + " --feature-limit if that is more.")
  private @Nullable Integer maxSampleBytes;

  @Option(
      names = "--max-key-bytes",
      paramLabel = "N",
      description = "The longest key accepted. Default: 256.")
  private int maxKeyBytes = SampleOptions.DEFAULT_MAX_KEY_BYTES;

  public TableOptions tableOptions(int defaultFeatureLimit) {
    return new TableOptions(
        key,
        sampleOptions(defaultFeatureLimit),
        transpose,
        new TableOptions.Overrides(delimiter(), decimal(), encoding, header(), skipLines));
  }

  /** For a fit, whose rows have no keys. */
  public TableOptions batchOptions() {
    if (key != null) {
      throw new InvalidInputException(
          "--key is for stream: a fit makes one model of all rows. Leave the column out with --exclude");
    }
    return tableOptions(SampleOptions.BATCH_FEATURE_LIMIT);
  }

  public SampleOptions sampleOptions(int defaultFeatureLimit) {
    int features = featureLimit != null ? featureLimit : defaultFeatureLimit;
    long roomy = Math.max(SampleOptions.DEFAULT_MAX_SAMPLE_BYTES, BYTES_PER_FEATURE * features);
    return new SampleOptions(
            List.of(),
            trimmed(exclude),
            maxSampleBytes != null ? maxSampleBytes : (int) Math.min(roomy, 1 << 30),
            maxKeyBytes,
            features,
            new FieldOptions(
                time,
                featuresAt,
                trimmed(namesFrom),
                valuesFrom,
                trimmed(missing),
                trimmed(counters)),
            intervals.intervals(),
            List.of())
        .choosing(trimmed(columns));
  }

  /**
   * Adds the flags that decide what a feature's name and a row stand for. Each is added only when
   * it is given, so that a job without them keeps the identity that earlier releases gave it.
   */
  Identity identify(Identity job) {
    Duration every = intervals.intervals().every();
    return job.withIfGiven("--time", time)
        .withIfGiven("--features-at", featuresAt)
        .withIfGiven("--names-from", joined(namesFrom))
        .withIfGiven("--values-from", valuesFrom)
        .withIfGiven("--counters", joined(counters))
        .withIfGiven("--every", every.isZero() ? null : every.toMillis() + "ms");
  }

  /** The same for a job that reads its rows again, and must find the same values in them. */
  Identity identifyRows(Identity job) {
    Duration lateness = intervals.intervals().lateness();
    return identify(job)
        .withIfGiven("--lateness", lateness.isZero() ? null : lateness.toMillis() + "ms")
        .withIfGiven("--missing", joined(missing));
  }

  private static @Nullable String joined(@Nullable List<String> names) {
    return names == null ? null : String.join(",", trimmed(names));
  }

  private static List<String> trimmed(@Nullable List<String> names) {
    return names == null ? List.of() : names.stream().map(String::strip).toList();
  }

  private @Nullable Character delimiter() {
    if (delimiter == null) {
      return null;
    }
    return switch (delimiter.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      default -> {
        if (delimiter.length() != 1) {
          throw invalid("--delimiter", "tab, space or one character", delimiter);
        }
        yield delimiter.charAt(0);
      }
    };
  }

  private @Nullable DecimalMark decimal() {
    if (decimal == null) {
      return null;
    }
    return switch (decimal.toLowerCase(Locale.ROOT)) {
      case "point", "." -> DecimalMark.POINT;
      case "comma", "," -> DecimalMark.COMMA;
      default -> throw invalid("--decimal", "point or comma", decimal);
    };
  }

  private @Nullable Boolean header() {
    if (header == null) {
      return null;
    }
    return switch (header.toLowerCase(Locale.ROOT)) {
      case "yes", "true" -> true;
      case "no", "false" -> false;
      default -> throw invalid("--header", "yes or no", header);
    };
  }

  private static InvalidInputException invalid(String flag, String expected, String found) {
    return new InvalidInputException(flag + " must be " + expected + ", not " + Texts.quote(found));
  }
}
