package dev.spca.cli.internal;

import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.cli.internal.export.CsvExport;
import dev.spca.cli.internal.local.Preload;
import dev.spca.cli.internal.local.Run;
import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.options.BatchFlags;
import dev.spca.flink.internal.options.CcaFlags;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.sample.NewFeatures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;

/** {@code fit} and {@code cca}: they run the batch job here, and print its result. */
final class BatchCommands {
  private static final Logger LOG = LoggerFactory.getLogger(BatchCommands.class);

  @Command(name = "fit")
  static final class FitCommand extends FitFlags implements Callable<Integer> {
    @Override
    public Integer call() throws Exception {
      return execute(this);
    }
  }

  @Command(name = "cca")
  static final class CcaCommand extends CcaFlags implements Callable<Integer> {
    @Override
    public Integer call() throws Exception {
      return execute(this);
    }
  }

  private BatchCommands() {}

  private static int execute(BatchFlags flags) throws Exception {
    Preload.start();
    FitJob job = flags.job();
    List<String> inputs = job.inputs();
    for (String input : inputs) {
      if (!Locations.isPipe(input)) {
        Locations.open(input).close(); // a missing file is reported before Flink starts
      }
    }
    Path folder = flags.run().destination().folder();
    try (Run run = Run.of(job, flags.run(), inputs);
        OutputFolder unused = OutputFolder.claim(folder, inputs)) {
      CompletableFuture<Boolean> stop = Interrupt.watch();
      if (!run.run(new RoundProgress(), stop)) {
        System.err.println("spca: stopped before the fit had ended");
        return 1;
      }
      RunSummary summary = run.summary();
      summary.printModels(flags.run().json());
      if (summary.models().isEmpty()) {
        LOG.warn("the fit had already ended, and its records are no longer in its folder");
      }
      CsvExport export = new CsvExport(folder, inputs);
      export.clear();
      export.writeLoadings(summary.models());
      for (EstimateRecord estimate : summary.estimates()) {
        if (!writeScores(export, job, estimate, stop)) {
          return 1;
        }
      }
      run.requireAllWritten();
      return 0;
    }
  }

  /** Returns false if it was asked to stop first. */
  private static boolean writeScores(
      CsvExport export, FitJob job, EstimateRecord estimate, Future<?> stop) throws IOException {
    FitSettings settings = job.fit().settings();
    if (!(job instanceof FitJob.OnFiles local)) {
      export.omitScores("the rows are at the sites; each has the model, and can run spca score");
    } else if (settings.input().covarianceRows() != null) {
      export.omitScores("a covariance matrix has no rows");
    } else if (!job.fit().gathersCovariance()) {
      export.omitScores(
          "with "
              + settings.algorithm()
              + " the rows stay at their sites; each can run spca score on its own file");
    } else {
      return export.writeScores(
          List.of(estimate), local.protocol().files().options(), NewFeatures.REJECT, stop);
    }
    return true;
  }
}
