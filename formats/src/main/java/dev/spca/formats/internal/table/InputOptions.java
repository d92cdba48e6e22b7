package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;

/** The options that say which values are features and how to read a file, for every command. */
public final class InputOptions {
  /** Room for a number at full precision, so that a row at the feature limit always fits. */
  private static final long BYTES_PER_FEATURE = 32;

  public static final OptionGroup ALL = new OptionGroup();

  /** Apart, since a command that writes messages has --format in another sense. */
  public static final OptionGroup MESSAGES = new OptionGroup();

  private static final Option<FieldOptions.Format> FORMAT =
      MESSAGES.add(
          Option.choice("format", FieldOptions.Format.AUTO)
              .help(
                  "otlp for OpenTelemetry's metrics, whose running totals then become increases."));

  public static final Option<String> KEY =
      add(
          Option.text("key", "FIELD"),
          "The column, dotted path or tag of each row's key, or several between commas. Default: the Kafka key, or 'default'. Not for a batch fit.");
  private static final Option<List<String>> COLUMNS =
      add(
          Option.names("columns", "NAME"),
          "The features, in order, or patterns such as temp_*. Also names the values of samples that have no names.");
  private static final Option<List<String>> EXCLUDE =
      add(
          Option.names("exclude", "NAME"),
          "Columns that are not features, or patterns such as *_id.");
  private static final Option<String> TIME =
      add(
          Option.text("time", "FIELD"),
          "The field of each row's time, or its parts between commas, such as date,clock or year,month,day,hour. Default: the message's timestamp.");

  private static final Option<Times.DateOrder> DATE_ORDER =
      add(
          Option.of("date-order", "dmy|mdy", InputOptions::dateOrder, "dmy or mdy")
              .byDefault(Times.DateOrder.UNKNOWN, "what each key's own dates show"),
          "Whether the day or the month comes first in a date such as 03/04/2026.");
  private static final Option<ZoneId> ZONE =
      add(
          Option.of("zone", "ZONE", InputOptions::zone, "a zone such as Europe/Berlin")
              .byDefault(null, "UTC"),
          "The zone of times that have none.");

  private static final Option<String> FEATURES_AT =
      add(
          Option.text("features-at", "PATH"),
          "The object that holds the features, or the array that holds the readings.");
  private static final Option<List<String>> NAMES_FROM =
      add(
          Option.names("names-from", "FIELD"),
          "The fields that name a reading; without --values-from, they go before each feature's name.");
  private static final Option<String> VALUES_FROM =
      add(
          Option.text("values-from", "FIELD"),
          "Long form: the field that holds each reading's value.");
  private static final Option<Duration> EVERY =
      add(
          Option.duration("every").byDefault(Duration.ZERO, ""),
          "Make a row of each feature's mean in each interval of this length.");
  private static final Option<Duration> LATENESS =
      add(
          Option.duration("lateness").byDefault(Duration.ZERO, "0"),
          "How long after its end, in the data's time, a row still takes readings.");
  private static final Option<Duration> HOLD =
      add(
          Option.duration("hold").byDefault(Duration.ZERO, "0"),
          "With --every, how long a sensor that reports only on change keeps its last value.");

  private static final Option<List<String>> MISSING =
      add(
          Option.names("missing", "VALUE"),
          "Further codes or words that mean 'no value', such as -9999.");

  private static final Option<FieldOptions.Absent> ABSENT =
      add(
          Option.choice("absent", FieldOptions.Absent.MISSING),
          "What a name that a row lacks means. Index:value files, Matrix Market and sparse vectors imply zero.");
  private static final Option<List<String>> COUNTERS =
      add(
          Option.names("counters", "NAME"),
          "Features, or patterns such as *_total, whose increase from row to row is used. A fall is a reset.");
  private static final Option<List<String>> ANGLES =
      add(
          Option.names("angles", "NAME"),
          "Features, or patterns such as *_deg, that are directions in degrees.");

  private static final Option<String> PAUSE_WHEN =
      add(
          Option.text("pause-when", "FIELD"),
          "Rows in which this field is true, or not 0, are neither judged nor learned. It is never a feature.");

  private static final Option<Boolean> TRANSPOSE =
      add(Option.flag("transpose"), "Each line of the file is a feature, not a row.");
  private static final Option<Character> DELIMITER =
      detected(
          Option.of("delimiter", "MARK", InputOptions::delimiter, "tab, space or one character"),
          "What separates cells.");
  private static final Option<DecimalMark> DECIMAL =
      detected(
          Option.of("decimal", "point|comma", InputOptions::decimal, "point or comma"),
          "The decimal mark.");
  private static final Option<String> ENCODING =
      detected(Option.text("encoding", "NAME"), "The file's character set, such as windows-1251.");
  private static final Option<Boolean> HEADER =
      detected(
          Option.of("header", "yes|no", InputOptions::yesOrNo, "yes or no"),
          "Whether the first row holds the columns' names.");
  private static final Option<Integer> SKIP_LINES =
      add(
          atLeast(0, "skip-lines").byDefault(0, ""),
          "Lines to pass over at the start of the file. Titles are found without it.");
  public static final Option<Integer> FEATURE_LIMIT =
      add(
          atLeast(1, "feature-limit").byDefault(null, "5000 online, 50000 in batch"),
          "The most features with a full covariance. If it is given, a wider row is refused; otherwise one of up to 60000 is tracked.");
  private static final Option<Integer> MAX_SAMPLE_BYTES =
      add(
          atLeast(1, "max-sample-bytes")
              .byDefault(
                  null, "1 MiB, or 32 bytes for each feature of --feature-limit if that is more"),
          "The longest row accepted.");
  private static final Option<Integer> MAX_KEY_BYTES =
      add(
          atLeast(1, "max-key-bytes").byDefault(SampleOptions.DEFAULT_MAX_KEY_BYTES),
          "The longest key accepted.");

  private InputOptions() {}

  /** Throws {@link InvalidInputException}, naming the flag, if a value will not do. */
  public static TableOptions read(OptionValues values, int defaultFeatureLimit) {
    int features = Objects.requireNonNullElse(values.find(FEATURE_LIMIT), defaultFeatureLimit);
    long roomy = Math.max(SampleOptions.DEFAULT_MAX_SAMPLE_BYTES, BYTES_PER_FEATURE * features);
    SampleOptions samples =
        new SampleOptions(
            List.of(),
            values.get(EXCLUDE),
            Objects.requireNonNullElse(
                values.find(MAX_SAMPLE_BYTES), (int) Math.min(roomy, 1 << 30)),
            values.get(MAX_KEY_BYTES),
            Objects.requireNonNullElse(values.find(FEATURE_LIMIT), SampleOptions.WIDEST_ROW),
            new FieldOptions(
                values.find(TIME),
                values.find(FEATURES_AT),
                values.get(NAMES_FROM),
                values.find(VALUES_FROM),
                values.get(MISSING),
                values.get(COUNTERS),
                values.get(ANGLES),
                values.find(PAUSE_WHEN),
                values.get(DATE_ORDER),
                values.find(ZONE),
                values.get(ABSENT),
                values.get(FORMAT)),
            new Intervals(values.get(EVERY), values.get(LATENESS), values.get(HOLD)),
            List.of());
    return new TableOptions(
        values.find(KEY),
        samples.choosing(columns(values)),
        values.get(TRANSPOSE),
        new TableOptions.Overrides(
            values.find(DELIMITER),
            values.find(DECIMAL),
            values.find(ENCODING),
            values.find(HEADER),
            values.get(SKIP_LINES)),
        null);
  }

  /** The field of --pause-when is read as the features are, and only then taken out. */
  private static List<String> columns(OptionValues values) {
    List<String> given = values.get(COLUMNS);
    String pause = values.find(PAUSE_WHEN);
    return given.isEmpty() || pause == null || new NameIndex(given).find(pause) >= 0
        ? given
        : Stream.concat(given.stream(), Stream.of(pause)).toList();
  }

  private static <T> Option<T> add(Option<T> option, String help) {
    return ALL.add(option.help(help));
  }

  private static <T> Option<T> detected(Option<T> option, String help) {
    return add(option.byDefault(null, "detected"), help);
  }

  private static Option<Integer> atLeast(int least, String name) {
    return Option.integer(name, "N").within(given -> given >= least, "at least " + least);
  }

  private static Character delimiter(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      default -> {
        if (text.length() != 1) {
          throw new IllegalArgumentException(text);
        }
        yield text.charAt(0);
      }
    };
  }

  private static DecimalMark decimal(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "point", "." -> DecimalMark.POINT;
      case "comma", "," -> DecimalMark.COMMA;
      default -> throw new IllegalArgumentException(text);
    };
  }

  private static Times.DateOrder dateOrder(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "dmy" -> Times.DateOrder.DAY_FIRST;
      case "mdy" -> Times.DateOrder.MONTH_FIRST;
      default -> throw new IllegalArgumentException(text);
    };
  }

  private static ZoneId zone(String text) {
    try {
      return ZoneId.of(text);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(text, e);
    }
  }

  private static Boolean yesOrNo(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "yes", "true" -> true;
      case "no", "false" -> false;
      default -> throw new IllegalArgumentException(text);
    };
  }
}
