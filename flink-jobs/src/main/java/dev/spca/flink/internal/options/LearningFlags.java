package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.flink.internal.runtime.Locations;
import dev.spca.flink.internal.stream.Learning;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.json.RecordFiles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the online job learns, scores and publishes. */
final class LearningFlags {
  @Option(
      names = "--half-life",
      paramLabel = "ROWS",
      description = "Forget: a row's weight halves after so many more. Default: never.")
  private double halfLife = Double.POSITIVE_INFINITY;

  @Option(
      names = "--emit-every",
      paramLabel = "ROWS",
      description =
          "Renew and publish a key's model at each multiple of ROWS, and earlier while it is young. Default: ${DEFAULT-VALUE}.")
  private long emitEvery = Settings.EMIT_EVERY;

  @Option(
      names = "--emit-idle",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Also publish when rows have waited so long; 0 is off. Default: 10.")
  private Duration emitIdle = Duration.ofSeconds(10);

  @Option(
      names = "--expire-after",
      paramLabel = "SECONDS",
      converter = Seconds.class,
      description = "Drop a key that has sent nothing for so long. Default: never.")
  private Duration expireAfter = Duration.ZERO;

  @Option(
      names = "--scores",
      paramLabel = "none|alarms|all",
      description = "Which rows' scores to publish. Default: alarms.")
  private RowProcessor.Scores scores = RowProcessor.Scores.ALARMS;

  @Option(
      names = "--alarm-after",
      paramLabel = "N",
      description =
          "Raise an alarm only from the N-th flagged row in a row. Default: ${DEFAULT-VALUE}.")
  private int alarmAfter = 1;

  @Option(
      names = "--skip-alarmed",
      description = "Do not learn from alarmed rows, so that a fault never becomes normal.")
  private boolean skipAlarmed;

  @Option(
      names = "--keep-wild",
      description = "Learn even a value that would swamp its feature's variance.")
  private boolean keepWild;

  @Option(
      names = "--start-from",
      paramLabel = "FILE",
      description = "An estimates.jsonl, such as from fit, for new keys to carry on from.")
  private @Nullable String startFrom;

  @Option(
      names = "--reference",
      paramLabel = "FILE",
      description =
          "The true loadings, a row for each feature; adds error and regret against them to the metrics.")
  private @Nullable String reference;

  @Option(
      names = "--batch-size",
      paramLabel = "ROWS",
      description = "Rows in a mini-batch; 1 is the paper's method. Default: ${DEFAULT-VALUE}.")
  private int batchSize = Settings.BATCH_SIZE;

  @Option(
      names = "--r-norm-weight",
      paramLabel = "W",
      description =
          "Online-P's regulariser: 1 is the paper's, and 0 follows the leader. Default: ${DEFAULT-VALUE}.")
  private double rNormWeight = Settings.R_NORM_WEIGHT;

  @Option(
      names = "--tolerance",
      paramLabel = "GAP",
      description = "The relative duality gap at which a solve ends. Default: 0.0001.")
  private double tolerance = Settings.TOLERANCE;

  @Option(
      names = "--max-iterations",
      paramLabel = "N",
      description = "The most iterations of one solve. Default: ${DEFAULT-VALUE}.")
  private int maxIterations = Settings.MAX_ITERATIONS;

  @Option(
      names = "--working-set",
      paramLabel = "N",
      description = "The most features that one solve iterates on. Default: ${DEFAULT-VALUE}.")
  private int workingSet = Settings.WORKING_SET;

  Settings settings(OnlineAlgorithm algorithm, ModelFlags model) {
    List<Double> lambdas = model.lambdas();
    if (lambdas.size() > 1) {
      throw new InvalidInputException(
          "--lambda takes one number here, with a decimal point, such as 0.05");
    }
    try {
      return new Settings(
          new Settings.Shape(algorithm, model.components, !model.noCenter, model.standardize),
          new Settings.Sparsity(
              lambdas.isEmpty() ? null : lambdas.get(0),
              model.maxFeatures,
              !model.noRefine,
              model.keepVariance()),
          new Settings.Schedule(halfLife, batchSize, emitEvery),
          new Settings.Solving(rNormWeight, tolerance, maxIterations, workingSet),
          new Settings.Alarms(model.alarmRate, alarmAfter, skipAlarmed, keepWild));
    } catch (InvalidInputException e) {
      throw new InvalidInputException(
          "--" + e.getMessage(), e); // each begins with its setting's name
    }
  }

  Learning read(OnlineAlgorithm algorithm, ModelFlags model, List<String> columns)
      throws IOException {
    Settings settings = settings(algorithm, model);
    return new Learning(
        settings,
        scores,
        emitIdle,
        expireAfter,
        reference == null ? new double[0][] : readReference(reference),
        List.copyOf(columns),
        startFrom == null ? List.of() : readStarts(startFrom, settings));
  }

  private static double[][] readReference(String location) throws IOException {
    List<double[]> rows = new ArrayList<>();
    try (TableReader table = Locations.openTable(location, TableOptions.defaults(), false)) {
      for (Parsed next = table.next(); next != null; next = table.next()) {
        if (!(next instanceof Sample row)
            || row.values().length != table.features().size()
            || DoubleStream.of(row.values()).anyMatch(Double::isNaN)) {
          throw new InvalidInputException(
              "--reference needs a number for every component, and "
                  + next.origin()
                  + " lacks one");
        }
        rows.add(row.values());
      }
    }
    return rows.toArray(double[][]::new);
  }

  private static List<byte[]> readStarts(String location, Settings settings) throws IOException {
    List<byte[]> starts = new ArrayList<>();
    try (InputStream in = Locations.open(location)) {
      for (EstimateRecord estimate : RecordFiles.lastEstimates(in, location)) {
        RowProcessor.after(
            estimate.model(), settings); // refuses here what a key would refuse later
        starts.add(Records.toJson(estimate));
      }
    }
    if (starts.isEmpty()) {
      throw new InvalidInputException("--start-from " + location + " holds no estimate");
    }
    return starts;
  }
}
