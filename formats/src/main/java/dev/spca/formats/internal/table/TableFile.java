package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A file being read: its name, its options, and the way to tell the user about it. */
final class TableFile {
  private static final int MAX_NOTICES = 30;

  /** Columns that may turn out to be no features, beyond as many as there may be features. */
  private static final int MOST_LABELS = 1000;

  /** The heap that finding a table's layout takes for each column. */
  private static final int BYTES_A_COLUMN = 3000;

  private final String name;
  private final TableOptions options;
  private final Consumer<String> notices;
  private final Set<String> topics = new HashSet<>();
  private final Storage storage;
  private boolean guessedEncoding;
  private boolean fixedLayout;
  private String format = "delimited text";

  TableFile(String name, Storage storage, TableOptions options, Consumer<String> notices) {
    this.storage = storage;
    this.name = name;
    this.options = options;
    this.notices = notices;
  }

  /** A fault that more of the file's lines may clear up. */
  static final class Doubt extends InvalidInputException {
    private static final long serialVersionUID = 1L;

    private Doubt(String message) {
      super(message);
    }
  }

  TableOptions options() {
    return options;
  }

  String name() {
    return name;
  }

  Storage storage() {
    return storage;
  }

  String format() {
    return format;
  }

  void isOfFormat(String title, boolean fixed) {
    format = title;
    fixedLayout = fixed;
  }

  boolean hasFixedLayout() {
    return fixedLayout || options.transpose();
  }

  /** A file that goes with this one. */
  TableFile sibling(String file) {
    return new TableFile(file, Storage.NONE, options, notices);
  }

  /** The same file after transposition, whose lines are the columns of the original. */
  TableFile transposed(TableOptions newOptions) {
    return new TableFile(name + " (transposed)", storage, newOptions, notices);
  }

  /** The same file, with its notices held back in {@code held} until they are known to stand. */
  TableFile tentative(List<String> held) {
    return new TableFile(name, storage, options, held::add);
  }

  void release(List<String> held) {
    held.forEach(notices);
  }

  InvalidInputException invalid(String message) {
    return new InvalidInputException(name + ": " + message);
  }

  Doubt doubt(String message) {
    return new Doubt(name + ": " + message);
  }

  void notice(String message) {
    notice(message, message);
  }

  /** Whether a notice on this topic would be given. */
  boolean isNews(String topic) {
    return topics.size() < MAX_NOTICES && !topics.contains(topic);
  }

  /** Gives only the first notice on each topic. */
  void notice(String topic, String message) {
    if (isNews(topic)) {
      topics.add(topic);
      conclude(topics.size() < MAX_NOTICES ? message : message + " (no more notices follow)");
    }
  }

  /** A notice that is given however many came before. */
  void conclude(String message) {
    notices.accept(name + ": " + message);
  }

  boolean guessedEncoding() {
    return guessedEncoding;
  }

  void noticeEncoding(Line line) {
    guessedEncoding = true;
    notice(
        "encoding",
        "line %d is not UTF-8 and is read as windows-1252; if names look wrong, give --encoding"
            .formatted(line.number()));
  }

  Envelope envelope(String key, Line line) {
    return Envelope.of(key, origin(line.number()), line.bytes());
  }

  Origin origin(long position) {
    return Origin.line(name, position);
  }

  Rejection reject(Line line, RejectionCause cause, String reason) {
    return envelope(Parsed.DEFAULT_KEY, line).reject(cause, reason);
  }

  /** Why a key cannot be used, or null. */
  @Nullable String faultOfKey(String key) {
    try {
      Limits.requireKey(key, options.samples());
      return null;
    } catch (BadMessage e) {
      return e.getMessage();
    }
  }

  /** Warns of the features whose first values, given by position, look like a clock's. */
  void warnOfClocks(List<String> features, IntFunction<double[]> values) {
    ColumnSurvey.warnOfClocks(features, values, options.samples().fields()).ifPresent(this::notice);
  }

  /**
   * Refuses a table of so many columns at once, if it has too many features or they need too much
   * heap.
   */
  void requireColumns(int columns) {
    SampleOptions samples = options.samples();
    if (samples.takesAllButNamed()
        && columns > 2L * samples.featureLimit() + samples.exclude().size() + MOST_LABELS) {
      throw invalid(
          "it has over "
              + samples.tooManyFeatures(columns - MOST_LABELS)
              + (options.transpose() ? "" : ", or give --transpose if each line is a feature"));
    }
    requireRoom(columns);
  }

  /** Refuses lines of more cells than the heap has room for. */
  void requireRoom(int columns) {
    long most = Runtime.getRuntime().maxMemory() / BYTES_A_COLUMN;
    if (columns > most) {
      throw invalid(
          "it has %,d columns or more, and this heap has room for %,d; give Java more, as in SPCA_JAVA_OPTS=-Xmx8g"
              .formatted(columns, most));
    }
  }
}
