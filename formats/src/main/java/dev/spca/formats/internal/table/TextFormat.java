package dev.spca.formats.internal.table;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The text formats that announce themselves in their first lines. */
enum TextFormat {
  GEO("a GEO series matrix"),
  GCT("GCT"),
  FEATURE_COUNTS("featureCounts' output"),
  MATRIX_MARKET("Matrix Market"),
  INDEX_VALUE("index:value rows"),
  PROMETHEUS("an answer of Prometheus"),
  WITH_UNITS("a table with units in its cells");

  /** Their lines may hold a value of every sample, so the limit on a sample does not apply. */
  private static final int MAX_LINE_BYTES = 64 << 20;

  private final String title;

  TextFormat(String title) {
    this.title = title;
  }

  /** Opens the file if it has one of these formats. */
  static @Nullable Table open(Lines lines, TableFile input) throws IOException {
    List<Line> top = lines.head(1).lines().stream().filter(line -> !line.isBlank()).toList();
    for (TextFormat format : values()) {
      if (!top.isEmpty() && format.recognises(top, lines, input)) {
        input.isOfFormat(format.title, format != WITH_UNITS);
        lines.allow(MAX_LINE_BYTES);
        return format.read(lines, input);
      }
    }
    return null;
  }

  /** By the comments at the top and the first line below them. */
  private boolean recognises(List<Line> top, Lines lines, TableFile input) throws IOException {
    return switch (this) {
      case GEO -> GeoSeries.recognises(top.get(top.size() - 1));
      case GCT -> Gct.recognises(top.get(0));
      case FEATURE_COUNTS -> FeatureCounts.recognises(lines, input);
      case MATRIX_MARKET -> MatrixMarket.recognises(top.get(0), input);
      case INDEX_VALUE -> IndexValueLines.recognises(lines);
      case PROMETHEUS -> PrometheusTable.recognises(top, lines, input);
      case WITH_UNITS -> UnitRows.recognises(lines, input);
    };
  }

  private Table read(Lines lines, TableFile input) throws IOException {
    return switch (this) {
      case GEO -> TypedTable.open(GeoSeries.read(lines, input), input);
      case GCT -> TypedTable.open(Gct.read(lines, input), input);
      case FEATURE_COUNTS -> TypedTable.open(FeatureCounts.read(lines, input), input);
      case MATRIX_MARKET -> MatrixMarket.open(lines, input);
      case INDEX_VALUE -> IndexValueLines.open(lines, input);
      case PROMETHEUS -> PrometheusTable.saved(lines, input);
      case WITH_UNITS -> TypedTable.open(new UnitRows(lines, input), input);
    };
  }
}
