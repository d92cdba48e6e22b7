package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.survey.ColumnNames;
import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Recognises a long table, which would otherwise be learned as a wide one. It has a single column
 * of measurements, and another that says what each is a measurement of.
 */
final class LongForm {
  /** A long table has a handful of columns, so a wider one is not looked at. */
  static final int MAX_COLUMNS = 24;

  private static final int MIN_ROWS = 4;

  private final List<String> names;
  private final List<Column> columns;
  private final ColumnChoice choice;

  private LongForm(List<String> names, List<Column> columns, TableFile input) {
    this.names = names;
    this.columns = columns;
    choice = new ColumnChoice(names, input);
  }

  /** Whether the flags leave open what form a table of this width has. */
  static boolean isPossible(int width, TableFile input) {
    SampleOptions options = input.options().samples();
    return width <= MAX_COLUMNS
        && options.columns().isEmpty()
        && options.fields().namesFrom().isEmpty()
        && !input.options().transpose();
  }

  /** Throws if the first rows, given by {@code columns}, are those of a long table. */
  static void refuse(
      List<String> names, List<Column> columns, int[] features, boolean named, TableFile input) {
    if (isPossible(names.size(), input) && columns.get(0).cells().size() >= MIN_ROWS) {
      new LongForm(names, columns, input).refuse(features, named, input);
    }
  }

  private void refuse(int[] features, boolean named, TableFile input) {
    int time = timeColumn();
    int value = valueColumn(features, time, named);
    if (value < 0) {
      return;
    }

    int[] candidates =
        IntStream.range(0, names.size())
            .filter(j -> j != time && j != value && !choice.isSetApart(j))
            .filter(j -> namesReadings(j, value, time, named))
            .toArray();
    if (candidates.length == 0) {
      return;
    }
    int[] likely = Arrays.stream(candidates).filter(j -> is(ColumnNames.READING, j)).toArray();
    List<String> namesFrom =
        Arrays.stream(likely.length > 0 ? likely : new int[] {candidates[candidates.length - 1]})
            .mapToObj(names::get)
            .toList();
    String flags =
        "--names-from %s --values-from %s"
            .formatted(word(String.join(",", namesFrom)), word(names.get(value)));
    String cure =
        time < 0
            ? flags + ", and --time with the column of times or numbers that a row's readings share"
            : "--time %s %s".formatted(word(names.get(time)), flags);
    throw new LongTableException(
        input.name()
            + (": this looks like a long table, with one reading on each line; give %s (and --every"
                    + " if the readings' times differ). To learn that one column as it is, give"
                    + " --columns %s")
                .formatted(cure, word(names.get(value))),
        input
            .options()
            .samples()
            .fields()
            .withRoles(time < 0 ? null : names.get(time), null, namesFrom, names.get(value)));
  }

  private static String word(String name) {
    return Texts.shellWord(Texts.printable(name));
  }

  /** Of several columns of times, the one that varies most; or −1. */
  private int timeColumn() {
    return choice.mapping().time() >= 0
        ? choice.mapping().time()
        : IntStream.range(0, names.size())
            .filter(this::isTime)
            .boxed()
            .max(Comparator.comparingInt(this::distinct))
            .orElse(-1);
  }

  private boolean isTime(int j) {
    Column column = columns.get(j);
    return column.isDateOrTime()
        || (!is(ColumnNames.VALUE, j) && is(ColumnNames.TIME, j) && column.isNumeric())
        || (column.isNumeric()
            && !is(ColumnNames.VALUE, j)
            && Arrays.stream(column.values(DecimalMark.POINT)).allMatch(ColumnSurvey::isEpochTime));
  }

  /** The only column of measurements, or −1. */
  private int valueColumn(int[] features, int time, boolean named) {
    int[] measured =
        Arrays.stream(features)
            .filter(
                j ->
                    j != time
                        && ((is(ColumnNames.VALUE, j) && columns.get(j).numbers() > 0)
                            || !isAuxiliary(j)))
            .toArray();
    if (measured.length > 1
        && (!named || Arrays.stream(measured).anyMatch(j -> is(ColumnNames.VALUE, j)))) {
      measured =
          Arrays.stream(measured)
              .filter(j -> is(ColumnNames.VALUE, j) || distinct(j) > 1)
              .toArray();
    }
    return measured.length == 1 ? measured[0] : -1;
  }

  private boolean isAuxiliary(int j) {
    return columns.get(j).numbers() == 0
        || isTime(j)
        || (isWhole(j)
            && (is(ColumnNames.QUALITY, j)
                || is(ColumnNames.IDENTIFIER, j)
                || is(ColumnNames.READING, j)));
  }

  private boolean namesReadings(int j, int value, int time, boolean named) {
    Column column = columns.get(j);
    boolean byName = is(ColumnNames.READING, j);
    if (column.isDateOrTime()
        || is(ColumnNames.QUALITY, j)
        || !(column.isText() || (byName && isWhole(j) && is(ColumnNames.VALUE, value)))) {
      return false;
    }
    boolean repeats = 2 * distinct(j) <= column.cells().size();
    if (time < 0) {
      return byName && repeats && is(ColumnNames.VALUE, value);
    }
    return byName
        || sharesTimes(j, time)
        || (repeats && (is(ColumnNames.VALUE, value) || !named) && choice.mapping().key() < 0);
  }

  /** Whether times recur, and this column tells their lines apart. */
  private boolean sharesTimes(int j, int time) {
    List<String> times = columns.get(time).cells();
    long pairs =
        IntStream.range(0, times.size())
            .mapToObj(
                i ->
                    List.of(
                        times.get(i),
                        choice.mapping().key() < 0
                            ? ""
                            : columns.get(choice.mapping().key()).cells().get(i)))
            .distinct()
            .count();
    return distinct(j) > 1 && 3 * pairs <= 2L * times.size();
  }

  private boolean isWhole(int j) {
    return columns.get(j).numbers() == columns.get(j).count(Spelling.WHOLE);
  }

  private int distinct(int j) {
    return new HashSet<>(columns.get(j).cells()).size();
  }

  private boolean is(ColumnNames use, int j) {
    return use.matches(names.get(j));
  }
}
