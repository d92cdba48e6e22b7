package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the first lines of a Matrix Market file declare.
 *
 * @param dense whether the values come column by column, without their places
 * @param pattern whether only the places are given, and every value is 1
 * @param mirror what an entry is multiplied by across the diagonal; 0 unless the matrix is
 *     symmetric or skew-symmetric
 * @param entries how many the file holds
 * @param fromCellRanger whether it has the comment that 10x Genomics' software writes
 */
record MatrixMarketHeader(
    boolean dense,
    boolean pattern,
    int mirror,
    int rows,
    int columns,
    long entries,
    boolean fromCellRanger) {
  private static final int MAX_SIDE = 20_000_000;
  private static final Pattern BANNER =
      Pattern.compile(
          "%+matrixmarket matrix (coordinate|array) (real|double|(?:unsigned-)?integer|pattern)"
              + " (general|symmetric|skew-symmetric|hermitian)");

  static MatrixMarketHeader read(Lines lines, TableFile input) throws IOException {
    boolean bare =
        lines.head(1).lines().stream()
            .filter(line -> !line.isBlank())
            .limit(1)
            .anyMatch(MatrixMarketHeader::isSizes);
    String first =
        bare
            ? "%%MatrixMarket matrix coordinate real general"
            : words(FeatureLines.require(lines, "its banner", input));
    Matcher banner = BANNER.matcher(first.toLowerCase(Locale.ROOT));
    if (!banner.matches()
        || (banner.group(1).equals("array") && banner.group(2).equals("pattern"))) {
      throw input.invalid(
          "it begins %s; only a matrix of real or integer values, or a pattern of coordinates, is read"
              .formatted(Texts.quote(first)));
    }
    boolean fromCellRanger = false;
    Line line = FeatureLines.require(lines, "its sizes", input);
    while (line.firstMark() == '%') {
      fromCellRanger |= line.text().startsWith("%metadata_json");
      line = FeatureLines.require(lines, "its sizes", input);
    }
    boolean dense = banner.group(1).equals("array");
    if (!words(line).matches("\\d{1,18}( \\d{1,18}){" + (dense ? 1 : 2) + "}")) {
      throw input.invalid(
          "line %d is %s, not the numbers of %s"
              .formatted(
                  line.number(),
                  Texts.quote(line.text()),
                  dense ? "rows and columns" : "rows, columns and entries"));
    }
    long[] sizes = Arrays.stream(words(line).split(" ", -1)).mapToLong(Long::parseLong).toArray();
    int mirror =
        switch (banner.group(3)) {
          case "general" -> 0;
          case "skew-symmetric" -> -1;
          default -> 1;
        };
    if (Math.min(sizes[0], sizes[1]) < 1 || Math.max(sizes[0], sizes[1]) > MAX_SIDE) {
      throw input.invalid(
          "the matrix is %d by %d; each side must be from 1 to %d"
              .formatted(sizes[0], sizes[1], MAX_SIDE));
    }
    if (mirror != 0 && sizes[0] != sizes[1]) {
      throw input.invalid("the matrix is declared " + banner.group(3) + ", but is not square");
    }
    long all = mirror == 0 ? sizes[0] * sizes[1] : sizes[0] * (sizes[0] + mirror) / 2;
    return new MatrixMarketHeader(
        dense,
        banner.group(2).equals("pattern"),
        mirror,
        (int) sizes[0],
        (int) sizes[1],
        dense ? all : sizes[2],
        fromCellRanger);
  }

  /** Whether a line could be the sizes that a file without a banner begins with. */
  static boolean isSizes(Line line) {
    return words(line).matches("\\d{1,18}( \\d{1,18}){2}");
  }

  /** The first row that a dense file holds of this column. */
  int firstRowOf(int column) {
    return mirror == 0 ? 0 : mirror > 0 ? column : column + 1;
  }

  private static String words(Line line) {
    return Texts.trim(line.text()).replaceAll("\\s+", " ");
  }
}
