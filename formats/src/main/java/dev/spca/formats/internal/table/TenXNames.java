package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.DecimalMark;
import dev.spca.formats.internal.cells.DelimitedCells;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The names in the side files of a 10x Genomics matrix. Beside PREFIXmatrix.mtx they are
 * PREFIXfeatures.tsv, or genes.tsv in older folders, and PREFIXbarcodes.tsv; each may be gzipped.
 *
 * @param features none if there is no such file
 * @param types each feature's, such as Gene Expression; its ID where the file gives none
 * @param barcodes none if there is no such file
 */
record TenXNames(List<String> features, List<String> types, List<String> barcodes) {
  private static final Pattern MATRIX = Pattern.compile("(?s)(?:.*/)?(.*?)(matrix)?\\.mtx(\\.gz)?");
  private static final int MAX_LINE_BYTES = 1 << 16;
  private static final String GENES = "Gene Expression";

  /** Reads no more than {@code limit} names and one from either file. */
  static TenXNames beside(TableFile input, int limit) throws IOException {
    Matcher name = MATRIX.matcher(input.name());
    String prefix = "";
    if (name.matches()) {
      prefix = name.group(2) != null ? name.group(1) : name.group(1) + ".";
    }
    return new TenXNames(
        read(input, prefix, List.of("features", "genes"), 1, limit),
        read(input, prefix, List.of("features"), 2, limit),
        read(input, prefix, List.of("barcodes"), 0, limit));
  }

  /** The features that are no genes, such as antibodies and sample tags, if there are genes too. */
  BitSet others() {
    BitSet others = new BitSet();
    if (types.contains(GENES)) {
      IntStream.range(0, types.size())
          .filter(j -> !types.get(j).equals(GENES))
          .forEach(others::set);
    }
    return others;
  }

  /** A feature's line has its ID, then its symbol, which is the name that people know. */
  private static List<String> read(
      TableFile input, String prefix, List<String> kinds, int column, int limit)
      throws IOException {
    for (String kind : kinds) {
      for (String ending : List.of(".tsv.gz", ".tsv")) {
        String file = prefix + kind + ending;
        try (InputStream in = input.storage().openSibling(file)) {
          if (in != null) {
            return names(in, column, limit, input.sibling(file));
          }
        }
      }
    }
    return List.of();
  }

  private static List<String> names(InputStream in, int column, int limit, TableFile side)
      throws IOException {
    List<String> names = new ArrayList<>();
    try (InputStream text = Decoding.toUtf8(in, side)) {
      Lines lines = new Lines(text, MAX_LINE_BYTES);
      DelimitedCells cells = new DelimitedCells('\t', DecimalMark.POINT);
      Line line;
      while (names.size() <= limit && (line = FeatureLines.nextFilled(lines, side)) != null) {
        cells.split(line.bytes());
        boolean has = column < cells.size() && !cells.text(column).isEmpty();
        names.add(cells.text(has ? column : 0));
        if (!line.isUtf8()) {
          side.noticeEncoding(line);
        }
      }
    }
    return names;
  }
}
