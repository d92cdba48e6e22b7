package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * GCT 1.2 and 1.3. After the version comes a line with the numbers of features and samples, to
 * which 1.3 adds how many columns describe each feature and how many lines describe each sample.
 */
final class Gct {
  private static final Pattern VERSION = Pattern.compile("[\\s\"]*#(1\\.\\d)[\\s\",;|]*");
  private static final Pattern BETWEEN_SIZES = Pattern.compile("[\\s\",;|]+");

  private Gct() {}

  static boolean recognises(Line first) {
    return VERSION.matcher(first.text()).matches();
  }

  static TypedRows read(Lines lines, TableFile input) throws IOException {
    String version =
        VERSION
            .matcher(FeatureLines.require(lines, "its version", input).text())
            .replaceFirst("$1");
    if (!version.equals("1.2") && !version.equals("1.3")) {
      throw input.invalid("GCT " + version + " is unknown; 1.2 and 1.3 are read");
    }
    int[] sizes = sizes(FeatureLines.require(lines, "its sizes", input), version, input);
    SampleOptions options = input.options().samples();
    if (options.takesAllButNamed()
        && sizes[0] - options.exclude().size() > options.featureLimit()) {
      throw FeatureLines.tooMany(sizes[0] - options.exclude().size(), input);
    }
    Line header = FeatureLines.require(lines, "its header", input);
    char delimiter = FeatureLines.delimiterOf(header, input);
    FeatureLines table =
        new FeatureLines(SplitLine.of(header, delimiter), delimiter, 1 + sizes[2], input);
    requireCount("samples", sizes[1], table.samples(), input);
    for (int i = 0; i < sizes[3]; i++) {
      SplitLine row = SplitLine.of(FeatureLines.require(lines, "its values", input), delimiter);
      table.annotate(row.cell(0), row);
    }
    table.read(lines, line -> false);
    requireCount("features", sizes[0], table.features(), input);
    return table;
  }

  /** All four, as 1.3 has them. In 1.2 one column describes each feature. */
  private static int[] sizes(Line line, String version, TableFile input) {
    String text = BETWEEN_SIZES.matcher(line.text()).replaceAll(" ").strip();
    boolean old = version.equals("1.2");
    if (!text.matches(old ? "\\d{1,9} \\d{1,9}" : "\\d{1,9} \\d{1,9}( \\d{1,9} \\d{1,9})?")) {
      throw input.invalid(
          "line %d is %s, where GCT %s has %s whole numbers, its sizes"
              .formatted(line.number(), Texts.quote(text), version, old ? "two" : "four"));
    }
    return Arrays.stream((text + (old ? " 1 0" : " 0 0")).split(" ", -1))
        .mapToInt(Integer::parseInt)
        .toArray();
  }

  private static void requireCount(String what, int declared, int found, TableFile input) {
    if (declared != found) {
      throw input.invalid(
          "its second line declares %d %s, but it has %d".formatted(declared, what, found));
    }
  }
}
