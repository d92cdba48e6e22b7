package dev.spca.cli.internal.summary;

import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Parsed;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Prints each key's final estimate on stdout, and below them what the keys have to say, on stderr.
 */
final class Results {
  private static final Logger LOG = LoggerFactory.getLogger(Results.class);

  private static final int SHOWN_WARNINGS = 10;

  private final boolean json;
  private final boolean tables;
  private final List<String> shownWarnings = new ArrayList<>();

  private long warnings;

  /** Without {@code tables}, and not as JSON, only the warnings are printed. */
  Results(boolean json, boolean tables) {
    this.tables = tables;
    this.json = json;
  }

  /** Takes an estimate, or a CCA model. */
  void add(OutputRecord model) {
    if (model instanceof CcaRecord cca) {
      addCca(cca);
    } else {
      addEstimate((EstimateRecord) model);
    }
  }

  private void addEstimate(EstimateRecord estimate) {

    if (json) {
      printJson(estimate);
    } else if (tables) {
      ModelTable.print(estimate, System.out);
    }
    estimate.model().warnings().forEach(warning -> warn(estimate.key(), warning));
  }

  private void addCca(CcaRecord cca) {

    if (json) {
      printJson(cca);
    } else {
      ModelTable.print(cca, System.out);
    }
    cca.model().warnings().forEach(warning -> warn(cca.key(), warning));
  }

  void warn(String key, String message) {
    if (++warnings <= SHOWN_WARNINGS) {
      String whose = key.equals(Parsed.DEFAULT_KEY) ? "" : "key " + Texts.quote(key) + ": ";
      shownWarnings.add(whose + Texts.printable(message));
    }
  }

  /** Prints the warnings, and says what was left out. */
  void finish() {

    System.out.flush();
    shownWarnings.forEach(warning -> LOG.warn("{}", warning));
    if (warnings > SHOWN_WARNINGS) {
      LOG.warn("and {} more warnings", warnings - SHOWN_WARNINGS);
    }
  }

  static void printJson(OutputRecord record) {
    System.out.writeBytes(Records.toJson(record));
    System.out.write('\n');
  }
}
