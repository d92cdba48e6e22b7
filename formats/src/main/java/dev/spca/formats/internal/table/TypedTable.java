package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Booleans;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.MissingValues;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies the flags to the rows of a format whose columns have types. */
final class TypedTable implements Table {
  private static final int LOOK = 128;
  private static final int EXCERPT_CELLS = 12;
  private static final byte[] NO_EXCERPT = {};

  private final TypedRows rows;
  private final TableFile input;
  private final List<String> names;
  private final FieldMapping mapping;
  private final int key;
  private final Selection features;
  private final int[] labels;
  private final MissingValues missing;
  private final SampleMaker maker;
  private final boolean[] textual;

  private TypedTable(TypedRows rows, List<Column> head, TableFile input) {
    this.rows = rows;
    this.input = input;
    names = UniqueNames.of(rows.fields().stream().map(TypedRows.Field::name).toList(), input);
    ColumnChoice choice = new ColumnChoice(names, input);
    SampleOptions options = input.options().samples();
    mapping = choice.mapping();
    key = mapping.key();
    features = choice.values(j -> kind(j) == TypedRows.Kind.NUMBER);
    ColumnChoice.requireFeatures(features, input);
    BitSet used = new BitSet();
    Arrays.stream(features.sources()).forEach(used::set);
    textual = new boolean[names.size()];
    used.stream().forEach(j -> textual[j] = kind(j) == TypedRows.Kind.TEXT);
    if (!head.isEmpty()) {
      LongForm.refuse(names, head, features.sources(), true, input);
    }
    labels =
        IntStream.range(0, names.size())
            .filter(j -> j != key && !used.get(j) && kind(j) != TypedRows.Kind.UNREADABLE)
            .filter(j -> kind(j) != TypedRows.Kind.NUMBER || choice.isSetApart(j))
            .limit(MAX_LABELS)
            .toArray();
    if (!choice.isExplicit()) {
      noticeLeftOut(choice);
      input.warnOfClocks(features.names(), j -> new double[0]);
    }
    IntStream.concat(
            Arrays.stream(labels),
            IntStream.range(0, names.size()).filter(choice.mapping()::hasRole))
        .forEach(used::set);
    used.stream().forEach(this::requireReadable);
    rows.restrictTo(used::get);
    missing = new MissingValues(options.fields().missing());
    int time = choice.mapping().time();
    TimeSpelling spelling =
        time < 0 || head.isEmpty()
            ? TimeSpelling.plain(input)
            : TimeSpelling.of(names.get(time), choice.times(head), input);
    boolean positional =
        !rows.isNamed() && features.names().equals(Rows.positionalNames(features.names().size()));
    maker =
        new SampleMaker(
            choice.mapping(), features, positional ? List.of() : features.names(), spelling, input);
  }

  static Table open(TypedRows rows, TableFile input) throws IOException {
    return FirstSampleTable.around(new TypedTable(rows, List.of(), input), input);
  }

  /** For a format that may hold a long table, which {@code preview}'s first rows would show. */
  static Table open(TypedRows rows, TypedRows preview, TableFile input) throws IOException {
    boolean narrow = rows.size() <= LongForm.MAX_COLUMNS;
    return FirstSampleTable.around(
        new TypedTable(rows, narrow ? firstRows(preview) : List.of(), input), input);
  }

  private static List<Column> firstRows(TypedRows rows) throws IOException {
    List<Column> columns =
        Stream.generate(() -> new Column(new ArrayList<>(), new ArrayList<>()))
            .limit(rows.size())
            .toList();
    for (int i = 0; i < LOOK && rows.advance(); i++) {
      for (int j = 0; j < columns.size(); j++) {
        TypedRows.Kind kind = rows.fields().get(j).kind();
        String text = kind == TypedRows.Kind.UNREADABLE ? "" : rows.text(j);
        Spelling spelling = Spelling.TEXT;
        if (text.isEmpty()) {
          spelling = Spelling.MISSING;
        } else if (kind == TypedRows.Kind.NUMBER) {
          spelling = rows.number(j) == Math.rint(rows.number(j)) ? Spelling.WHOLE : Spelling.POINT;
        }
        columns.get(j).cells().add(text);
        columns.get(j).spellings().add(spelling);
      }
    }
    return columns;
  }

  private TypedRows.Kind kind(int column) {
    return rows.fields().get(column).kind();
  }

  private void requireReadable(int column) {
    if (kind(column) == TypedRows.Kind.UNREADABLE) {
      throw input.invalid(
          "the column %s holds lists, maps or bytes, which cannot be used"
              .formatted(Texts.quote(names.get(column))));
    }
  }

  private void noticeLeftOut(ColumnChoice choice) {
    noticeLeftOut(TypedRows.Kind.TEXT, choice, "text, dates or times");
    noticeLeftOut(TypedRows.Kind.BOOLEAN, choice, "true or false; --columns uses them as 1 and 0");
    noticeLeftOut(TypedRows.Kind.UNREADABLE, choice, "lists, maps or bytes");
  }

  private void noticeLeftOut(TypedRows.Kind kind, ColumnChoice choice, String content) {
    List<String> found =
        IntStream.range(0, names.size())
            .filter(j -> kind(j) == kind && !choice.isSetApart(j))
            .mapToObj(names::get)
            .toList();
    if (!found.isEmpty()) {
      input.notice("left out %s: %s".formatted(Texts.list(found), content));
    }
  }

  @Override
  public List<String> features() {
    return features.names();
  }

  @Override
  public boolean isNamed() {
    return rows.isNamed();
  }

  @Override
  public List<String> labelNames() {
    return Arrays.stream(labels).mapToObj(names::get).toList();
  }

  @Override
  public List<String> labels() {
    return Arrays.stream(labels).mapToObj(rows::text).toList();
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    while (rows.advance()) {
      Parsed row = maker.leavesOut(rows) ? null : read();
      if (row instanceof Rejection bad) {
        return Envelope.of(bad.key(), bad.origin(), excerpt()).reject(bad.cause(), bad.reason());
      }
      if (row != null) {
        return row;
      }
    }
    maker.finish();
    return null;
  }

  private @Nullable Parsed read() {
    Origin origin = input.origin(rows.position());
    String rowKey = key < 0 ? Parsed.DEFAULT_KEY : mapping.keyOf(rows);
    String fault = key < 0 ? null : input.faultOfKey(rowKey);
    if (fault != null) {
      return new Rejection(Parsed.DEFAULT_KEY, RejectionCause.BAD_KEY, fault, origin, NO_EXCERPT);
    }
    Envelope envelope = new Envelope(rowKey, origin, NO_EXCERPT);
    int[] sources = features.sources();
    double[] values = new double[sources.length];
    for (int j = 0; j < values.length; j++) {
      values[j] = missing.number(rows, sources[j]);
      if (values[j] == Cells.TEXT && textual[sources[j]]) {
        values[j] = Booleans.read(rows.text(sources[j]));
      }
      if (!Cells.usable(values[j])) {
        return envelope.rejectCell(names.get(sources[j]), rows, sources[j]);
      }
    }
    return maker.make(envelope, rows, values);
  }

  private byte[] excerpt() {
    return IntStream.concat(Arrays.stream(labels), Arrays.stream(features.sources()))
        .limit(EXCERPT_CELLS)
        .mapToObj(rows::text)
        .collect(Collectors.joining(","))
        .getBytes(UTF_8);
  }
}
