package dev.spca.cli.internal.export;

import dev.spca.cli.internal.FileProgress;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.RowProjector;
import dev.spca.engine.internal.ModelsByKey;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.csv.ScoresCsv;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Scores a job's files with the models that it ended with, so that a key's first rows can be
 * compared with its last. It leaves out the rows that the job set aside, and has reported.
 */
final class SecondPass {
  private static final Logger LOG = LoggerFactory.getLogger(SecondPass.class);
  private static final String FILE_COLUMN = "file";

  private final List<String> inputs;
  private final TableOptions options;
  private final ModelsByKey models;
  private final Map<String, RowProjector> projectors = new HashMap<>();
  private final FeatureMatcher matcher = new FeatureMatcher();
  private final NewFeatures newFeatures;

  SecondPass(
      List<String> inputs,
      TableOptions options,
      List<EstimateRecord> estimates,
      NewFeatures newFeatures) {
    this.newFeatures = newFeatures;
    this.inputs = inputs;
    this.options = options;
    models = new ModelsByKey(estimates, options.key() == null);
  }

  /** Returns false if it was asked to stop first. */
  boolean write(OutputStream stream, Future<?> stop) throws IOException {
    boolean several = inputs.size() > 1;
    ScoresCsv.Writer out = null;
    List<String> labelNames = several ? labelNames() : List.of();
    for (String input : inputs) {
      try (TableReader table = FileProgress.openTable(input, options, false)) {
        if (out == null) {
          out =
              new ScoresCsv.Writer(
                  stream,
                  several ? prepend(FILE_COLUMN, labelNames) : table.labelNames(),
                  models.mostComponents());
        }
        int[] places = labelNames.stream().mapToInt(table.labelNames()::indexOf).toArray();
        for (Parsed row = table.next(); row != null; row = table.next()) {
          if (stop.isDone()) {
            return false;
          }
          if (row instanceof Sample sample) {
            write(
                sample,
                several ? prepend(input, select(table.labels(), places)) : table.labels(),
                out);
          }
        }
        if (table.guessedEncoding()) {
          LOG.warn(
              "{}: its labels are read as windows-1252; if they look wrong in {}, give --encoding",
              input,
              ScoresCsv.NAME);
        }
        out.flush();
      }
    }
    return true;
  }

  private void write(Sample sample, List<String> labels, ScoresCsv.Writer out) throws IOException {
    EstimateRecord model =
        models
            .find(sample.key())
            .filter(found -> options.key() == null || found.key().equals(sample.key()))
            .orElse(null);
    long line = sample.origin().position();
    if (model == null || sample.paused()) {
      out.write(new ScoresCsv.Row(sample.key(), line, labels, new double[0]));
    } else if (rowFor(model.model(), sample) instanceof Sample matched) {
      Row row = model.model().breadth().isPresent() ? matched.toNamedRow() : matched.toRow();
      double[] scores =
          projectors
              .computeIfAbsent(model.key(), key -> new RowProjector(model.model()))
              .scores(row);
      out.write(new ScoresCsv.Row(model.key(), line, labels, scores));
    }
  }

  /** A row is left out for a name that its model lacks only if the job set it aside for that. */
  private @Nullable Parsed rowFor(SparseModel model, Sample sample) {
    if (Row.faultOf(sample.values(), model.transform().orElse(Transform.NONE)).isPresent()) {
      return null;
    }
    if (model.breadth().isPresent()) {
      return sample;
    }
    List<String> features = model.features();
    return newFeatures == NewFeatures.REJECT
        ? matcher.match(sample, features)
        : matcher.matchKnown(sample, features);
  }

  /** Sites need only share their features, so each may have labels of its own. */
  private List<String> labelNames() throws IOException {
    List<String> names = new ArrayList<>();
    for (String input : inputs) {
      try (TableReader table = Locations.openTable(input, options, false)) {
        names.addAll(table.labelNames().stream().filter(name -> !names.contains(name)).toList());
      }
    }
    return names;
  }

  private static List<String> select(List<String> labels, int[] places) {
    return Arrays.stream(places).mapToObj(place -> place < 0 ? "" : labels.get(place)).toList();
  }

  private static List<String> prepend(String first, List<String> rest) {
    return Stream.concat(Stream.of(first), rest.stream()).toList();
  }
}
