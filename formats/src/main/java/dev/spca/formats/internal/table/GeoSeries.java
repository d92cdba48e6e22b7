package dev.spca.formats.internal.table;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A series matrix of the Gene Expression Omnibus. Lines that start with an exclamation mark
 * describe the series and its samples, and two of them enclose a table with a line for each probe.
 */
final class GeoSeries {
  private static final Pattern START =
      Pattern.compile("(?i)[\\s\"]*!(series_|sample_title|sample_geo_accession)");
  private static final String BEGIN = "!series_matrix_table_begin";
  private static final String END = "!series_matrix_table_end";
  private static final String SAMPLE = "!Sample_";
  private static final int MAX_ANNOTATIONS = 200;

  private GeoSeries() {}

  static boolean recognises(Line first) {
    return START.matcher(first.text()).lookingAt();
  }

  static TypedRows read(Lines lines, TableFile input) throws IOException {
    List<Line> described = new ArrayList<>();
    for (Line line = FeatureLines.require(lines, BEGIN, input);
        !startsWith(line, BEGIN);
        line = FeatureLines.require(lines, BEGIN, input)) {
      if (described.size() < MAX_ANNOTATIONS
          && Stream.of("title", "source_name", "characteristics")
              .map(SAMPLE::concat)
              .anyMatch(startOf(line)::startsWith)) {
        described.add(line);
      }
    }
    Line header = FeatureLines.require(lines, "the table's header", input);
    if (startsWith(header, END)) {
      throw withoutValues(input);
    }
    char delimiter = FeatureLines.delimiterOf(header, input);
    FeatureLines table = new FeatureLines(SplitLine.of(header, delimiter), delimiter, 1, input);
    annotate(table, SplitLine.all(described, delimiter));
    if (!table.read(lines, line -> startsWith(line, END))) {
      throw input.invalid("the file is cut short: it has no line " + END);
    }
    if (table.features() == 0) {
      throw withoutValues(input);
    }
    for (Line line = lines.next(); line != null; line = lines.next()) {
      if (startsWith(line, BEGIN)) {
        throw input.invalid(
            "line " + line.number() + " begins a second table; split the file there");
      }
    }
    return table;
  }

  /** A characteristic is written "tissue: liver", and need not be on one line for all samples. */
  private static void annotate(FeatureLines table, List<SplitLine> rows) {
    Map<String, List<String>> annotations = new LinkedHashMap<>();
    for (SplitLine row : rows) {
      String attribute = row.cell(0).replaceFirst("^" + SAMPLE, "").replaceFirst("_ch1$", "");
      for (int i = 0; i < table.samples(); i++) {
        String cell = row.cell(i + 1);
        int colon = attribute.startsWith("characteristics") ? cell.indexOf(": ") : -1;
        String name = colon > 0 ? cell.substring(0, colon) : attribute;
        if (!cell.isEmpty()
            && (annotations.size() < MAX_ANNOTATIONS || annotations.containsKey(name))) {
          annotations
              .computeIfAbsent(
                  name, unused -> new ArrayList<>(Collections.nCopies(table.samples(), "")))
              .set(i, colon > 0 ? cell.substring(colon + 2) : cell);
        }
      }
    }
    annotations.forEach(table::annotate);
  }

  private static InvalidInputException withoutValues(TableFile input) {
    return input.invalid(
        "this series matrix has no values; for a sequencing study, they are in the series' supplementary files");
  }

  private static boolean startsWith(Line line, String mark) {
    return startOf(line).regionMatches(true, 0, mark, 0, mark.length());
  }

  private static String startOf(Line line) {
    return Texts.decode(line.bytes(), 0, Math.min(line.bytes().length, 40))
        .replace('"', ' ')
        .strip();
  }
}
