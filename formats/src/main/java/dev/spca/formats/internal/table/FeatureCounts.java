package dev.spca.formats.internal.table;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The counts that Subread's featureCounts writes. Six columns place each gene, any attributes that
 * were asked for follow, and each further column is a sample.
 */
final class FeatureCounts {
  private static final List<String> PLACE =
      List.of("Geneid", "Chr", "Start", "End", "Strand", "Length");
  private static final Pattern HEADER =
      Pattern.compile("(?i)[\\s\"]*" + String.join("[\\s\",;|]+", PLACE) + "[\\s\",;|]");
  private static final int LOOK = 128;

  private FeatureCounts() {}

  /** Flags that name its columns, without --transpose, ask for a row for each gene. */
  static boolean recognises(Lines lines, TableFile input) throws IOException {
    Line header = header(lines);
    if (header == null) {
      return false;
    }
    NameIndex columns =
        new NameIndex(SplitLine.of(header, FeatureLines.delimiterOf(header, input)).cells());
    return input.options().transpose()
        || input.options().namedColumns().stream().allMatch(name -> columns.find(name) < 0);
  }

  /** A title or two may stand above it. */
  private static @Nullable Line header(Lines lines) throws IOException {
    return lines.head(3).content().stream()
        .filter(line -> HEADER.matcher(line.text()).lookingAt())
        .findFirst()
        .orElse(null);
  }

  static TypedRows read(Lines lines, TableFile input) throws IOException {
    lines.skipTo(requireNonNull(header(lines)).number());
    Line line = FeatureLines.require(lines, "its header", input);
    char delimiter = FeatureLines.delimiterOf(line, input);
    SplitLine header = SplitLine.of(line, delimiter);
    List<SplitLine> genes = SplitLine.all(lines.head(LOOK).content(), delimiter);
    if (genes.isEmpty()) {
      throw input.invalid("there are no rows below the header");
    }
    int firstSample = PLACE.size();
    while (firstSample < header.size() && !Column.of(genes, firstSample).isNumeric()) {
      firstSample++;
    }
    FeatureLines table = new FeatureLines(header, delimiter, firstSample, input);
    table.read(lines, unused -> false);
    input.notice(
        "read as featureCounts' output, with a feature on each line; left out "
            + Texts.list(header.cells().subList(1, firstSample)));
    return table;
  }
}
