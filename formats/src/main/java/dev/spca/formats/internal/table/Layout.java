package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.Selection;
import dev.spca.formats.internal.survey.ColumnNames;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * All that is needed to read a delimited file's rows.
 *
 * @param mark empty if no number so far has had one
 * @param names one for each column
 * @param labels the columns that label the rows, by the names to show for them
 * @param textColumns the columns left out that have shown no number
 * @param emptyColumns the features' columns that have shown no number
 * @param booleanColumns the features' columns in which true and false are 1 and 0
 * @param settled whether the lines looked at leave no doubt
 */
record Layout(
    char delimiter,
    Optional<DecimalMark> mark,
    TableRegion outline,
    List<String> names,
    FieldMapping mapping,
    Selection features,
    Selection labels,
    List<Integer> textColumns,
    List<Integer> emptyColumns,
    List<Integer> booleanColumns,
    TimeSpelling timeSpelling,
    boolean settled) {

  /** What pandas and R call an index that had no name, once they have read it back. */
  private static final Pattern INDEX_NAME = Pattern.compile("|Unnamed: 0|\\.\\.\\.1");

  /** The key's column, or a negative number. */
  int key() {
    return mapping.key();
  }

  static Layout of(Lines.Head head, char delimiter, TableFile input) {
    TableRegion outline = TableRegion.of(head, delimiter, input);
    List<Column> columns =
        IntStream.range(0, outline.width()).mapToObj(j -> Column.of(outline.body(), j)).toList();
    SplitLine header = outline.header();
    List<String> names =
        header != null
            ? names(header, outline.width(), input)
            : ColumnChoice.positionalNames(outline.width(), j -> !columns.get(j).isText(), input);
    ColumnChoice choice = new ColumnChoice(names, input);

    IntPredicate unnamed = j -> header != null && isNameless(header, columns.get(j), j);
    int[] candidates = choice.values(unnamed.negate()).sources();

    List<Column> numeric =
        Arrays.stream(candidates).mapToObj(columns::get).filter(Column::isNumeric).toList();
    DecimalMark given = input.options().overrides().decimal();
    Optional<DecimalMark> mark =
        given != null ? Optional.of(given) : DecimalEvidence.decide(numeric, delimiter, input);
    DecimalMark inUse = mark.orElse(DecimalMark.POINT);
    IntPredicate text =
        j -> columns.get(j).isTextWith(inUse) || holdsStates(names.get(j), columns.get(j));
    Selection features = choice.values(text.or(unnamed).negate());
    boolean chosen = choice.isExplicit();
    boolean longForm = input.options().samples().fields().valuesFrom() != null;
    // One tag of a long table may hold text, and be the first.
    IntPredicate booleans = j -> chosen && (longForm || columns.get(j).isBoolean());
    List<Integer> leftOut =
        Arrays.stream(candidates).filter(text.and(booleans.negate())).boxed().toList();
    if (chosen && !leftOut.isEmpty()) {
      throw input.invalid(
          "--columns names %s, which holds text such as %s"
              .formatted(
                  Texts.quote(names.get(leftOut.get(0))),
                  Texts.quote(columns.get(leftOut.get(0)).exampleOfTextWith(inUse))));
    }
    ColumnChoice.requireFeatures(features, input);

    LongForm.refuse(names, columns, features.sources(), header != null, input);

    if (!chosen && !choice.mapping().hasRole(0) && unnamed.test(0)) {
      input.notice("left out the first column, an index without a name");
    }
    noticeText(leftOut, names, header == null, columns, inUse, input);
    int[] sources = features.sources();
    if (!longForm) {
      input.warnOfClocks(features.names(), j -> columns.get(sources[j]).values(inUse));
    }
    int time = choice.mapping().time();
    boolean indexed = unnamed.test(0);
    Selection labels =
        labels(
            names,
            indexed,
            j ->
                j != choice.mapping().key()
                    && Arrays.stream(sources).noneMatch(source -> source == j),
            j -> text.test(j) || (j == 0 && indexed) || choice.isSetApart(j),
            input);
    return new Layout(
        delimiter,
        mark,
        outline,
        names,
        choice.mapping(),
        features,
        labels,
        leftOut.stream().filter(j -> columns.get(j).numbers() == 0).toList(),
        Arrays.stream(sources)
            .filter(j -> columns.get(j).numbers() == 0 && !booleans.test(j))
            .boxed()
            .toList(),
        Arrays.stream(sources).filter(booleans).boxed().toList(),
        time < 0
            ? TimeSpelling.plain(input)
            : TimeSpelling.of(names.get(time), choice.times(columns), input),
        outline.regular()
            && leftOut.stream().allMatch(j -> columns.get(j).isDateOrTime())
            && (given != null || DecimalEvidence.isConclusive(numeric)));
  }

  private static Selection labels(
      List<String> names,
      boolean indexed,
      IntPredicate unused,
      IntPredicate telling,
      TableFile input) {
    int[] columns =
        IntStream.range(0, names.size())
            .filter(telling.and(unused))
            .limit(Table.MAX_LABELS)
            .toArray();
    // What stands in the corner of a transposed file describes its features, and not its rows.
    String first = input.options().transpose() ? "sample" : indexed ? "index" : names.get(0);
    return new Selection(
        Arrays.stream(columns).mapToObj(j -> j == 0 ? first : names.get(j)).toList(), columns);
  }

  /** An index, or the nothing between two delimiters. */
  private static boolean isNameless(SplitLine header, Column column, int position) {
    return position == 0
        ? INDEX_NAME.matcher(header.cell(0)).matches()
        : header.cell(position).isEmpty() && column.cells().stream().allMatch(String::isEmpty);
  }

  private static List<String> names(SplitLine header, int width, TableFile input) {
    if (!header.line().isUtf8()) {
      input.noticeEncoding(header.line());
    }
    return UniqueNames.of(IntStream.range(0, width).mapToObj(header::cell).toList(), input);
  }

  /** A column of states may begin with Bad; a sensor that begins so will have numbers later. */
  private static boolean holdsStates(String name, Column column) {
    return column.numbers() == 0
        && column.count(Spelling.STATUS) > 0
        && (ColumnNames.QUALITY.matches(name) || name.matches("(?i).*(state|mode|level|result)"));
  }

  private static void noticeText(
      List<Integer> leftOut,
      List<String> names,
      boolean headerless,
      List<Column> columns,
      DecimalMark mark,
      TableFile input) {
    for (int j : leftOut) {
      Column column = columns.get(j);
      input.notice(
          "left out the column %s, which holds %s such as %s%s"
              .formatted(
                  Texts.quote(names.get(j)),
                  column.isDateOrTime() ? "dates or times" : "text",
                  Texts.quote(column.exampleOfTextWith(mark)),
                  column.isBoolean() ? "; --columns uses it as 1 and 0" : ""));
    }
    if (headerless && !leftOut.isEmpty() && input.options().overrides().header() == null) {
      input.notice("found no header; if the first row holds the names, give --header yes");
    }
  }
}
