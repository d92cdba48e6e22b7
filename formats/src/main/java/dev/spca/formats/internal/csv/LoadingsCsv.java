package dev.spca.formats.internal.csv;

import dev.spca.core.Component;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The layout of loadings.csv: a line for each non-zero loading. */
public final class LoadingsCsv {
  public static final String NAME = "loadings.csv";

  /** Finds its header, also once a spreadsheet has saved it with other marks. */
  public static final Pattern HEADER =
      Pattern.compile("^\\W*key\\W+component\\W+(side\\W+)?feature\\W+loading\\W*$");

  private LoadingsCsv() {}

  /**
   * Writes the estimates and CCA results among the records. A feature of a CCA may be on both its
   * sides, so with one of those there is a column for the side.
   */
  public static void write(Collection<? extends OutputRecord> models, OutputStream stream)
      throws IOException {
    boolean sided = models.stream().anyMatch(CcaRecord.class::isInstance);
    CsvWriter out =
        new CsvWriter(
            stream,
            sided
                ? List.of("key", "component", "side", "feature", "loading")
                : List.of("key", "component", "feature", "loading"));
    for (OutputRecord record : models) {
      if (record instanceof EstimateRecord estimate) {
        List<Component> components = estimate.model().components();
        for (int k = 0; k < components.size(); k++) {
          write(out, record.key(), k, sided ? "" : null, components.get(k).loadings());
        }
      } else if (record instanceof CcaRecord cca) {
        for (int k = 0; k < cca.model().correlations().length; k++) {
          write(out, record.key(), k, "x", cca.model().x().components().get(k).loadings());
          write(out, record.key(), k, "y", cca.model().y().components().get(k).loadings());
        }
      }
    }
    out.flush();
  }

  private static void write(
      CsvWriter out, String key, int index, @Nullable String side, Map<String, Double> loadings)
      throws IOException {
    for (Map.Entry<String, Double> loading : loadings.entrySet()) {
      out.startRow();
      out.text(key);
      out.count(index + 1L);
      if (side != null) {
        out.text(side);
      }
      out.text(loading.getKey());
      out.number(loading.getValue());
      out.endRow();
    }
  }
}
