package dev.spca.cli.internal;

import dev.spca.cli.internal.export.CsvExport;
import dev.spca.cli.internal.local.FlinkRun;
import dev.spca.cli.internal.local.Preload;
import dev.spca.cli.internal.local.Run;
import dev.spca.cli.internal.summary.IncidentTable;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.online.SampleSource;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.prometheus.PrometheusFeed;
import dev.spca.formats.internal.table.TableReader;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;

/** Runs the online job here, and prints how each key's model ended. */
@Command(name = "stream")
final class StreamCommand extends StreamFlags implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(StreamCommand.class);

  @Override
  public Integer call() throws Exception {
    Preload.start();
    StreamJob job = job();
    return job.input() instanceof SampleSource.Table table
        ? runOnFile(job, table)
        : runOnTopic(job);
  }

  private int runOnFile(StreamJob job, SampleSource.Table table) throws Exception {
    List<String> inputs = List.of(table.location());
    Path folder = run().destination().folder();
    long size = Locations.size(table.location());
    try (Run run = Run.of(job, run(), inputs);
        OutputFolder unused = OutputFolder.claim(folder, inputs)) {
      if (run instanceof FlinkRun) {
        requireReadable(job, table);
      }
      if (table.follows()) {
        System.err.println(
            "Reading the history of "
                + table.location()
                + ", and then each new step; Ctrl-C stops.");
      }
      CompletableFuture<Boolean> stop = Interrupt.watch();
      CsvExport export = new CsvExport(folder, inputs);
      StreamProgress progress = new StreamProgress(size, export);
      boolean ended;
      try (progress) {
        ended = run.run(progress, stop);
      }
      RunSummary summary = run.summary();
      if (ended) {
        requireMostRows(table, progress.counts(), summary);
        summary.requireModel(Locations.name(table.location()));
      }
      summary.printModels(run().json());

      export.writeLoadings(summary.models());
      if (ended) {
        ended =
            export.writeScores(
                summary.estimates(), table.options(), job.settings().newFeatures(), stop);
      } else if (!table.follows()) {
        export.omitScores("the run was stopped");
      }
      summarize(progress.counts(), summary);
      run.requireAllWritten();
      return ended || table.follows() ? 0 : 1;
    }
  }

  /** The job would find the same mistakes, but only once Flink has started. */
  private static void requireReadable(StreamJob job, SampleSource.Table table) throws IOException {
    if (table.options().prometheus() != null) {
      PrometheusFeed.requireAccess(table.options().prometheus());
    } else if (!Locations.isPipe(table.location())) {
      try (TableReader reader = Locations.openTable(table.location(), table.options(), false)) {
        // The features of readings take a whole pass to find.
        if (!reader.isSparse() && !table.options().samples().assemblesRows()) {
          job.settings().requireServes(reader.features(), table.location());
        }
      }
    }
  }

  private static void requireMostRows(
      SampleSource.Table table, Run.Counts counts, RunSummary summary) {
    // Readings cannot be counted against rows, and the table's reader has judged them already.
    boolean assembled = table.options().samples().assemblesRows() && counts.rows() > 0;
    if (counts.rejected() > counts.rows() && !assembled) {
      RejectedRecord first = summary.firstRejection().orElseThrow();
      throw new InvalidInputException(
          ModelTable.format(
              "most rows of %s were set aside (%,d of %,d); the first: line %d, %s",
              Locations.name(table.location()),
              counts.rejected(),
              counts.rejected() + counts.rows(),
              first.origin().position(),
              first.reason()));
    }
  }

  private int runOnTopic(StreamJob job) throws Exception {
    KafkaSettings kafka = run().kafka().settings();
    Path folder = run().destination().folder();
    CsvExport export = new CsvExport(folder, List.of());
    try (Run run = Run.of(job, run(), List.of());
        OutputFolder unused = OutputFolder.claim(folder, List.of());
        StreamProgress progress = new StreamProgress(0, export)) {
      TopicAdmin.connect(kafka).close();
      if (run().stateDir() == null) {
        LOG.warn("without --state-dir, the next start learns and publishes everything again");
      }
      System.err.println(
          "Reading "
              + String.join(", ", ((SampleSource.Topic) job.input()).topics())
              + " at "
              + kafka.bootstrapServers()
              + "; Ctrl-C stops.");

      run.run(progress, Interrupt.watch());
      if (folder != null) {
        export.writeLoadings(run.summary().models());
      }
      run.requireAllWritten();
    }
    RunSummary summary = RunSummary.of(kafka);
    summary.printModels(run().json());
    if (!run().json() && !summary.isOfFleet()) {
      summary.incidents().print(System.out, true);
      System.out.flush();
    }
    return 0;
  }

  private void summarize(Run.Counts counts, RunSummary summary) {
    if (run().json()) {
      return;
    }
    IncidentTable incidents = summary.incidents();
    if (!summary.isOfFleet()) {
      incidents.print(System.out, summary.models().size() > 1);
    }
    System.out.flush();
    Path folder = run().destination().folder();
    System.err.println(
        ModelTable.format(
            "%,d rows, %,d alarms, %s, %,d rows set aside. %s",
            counts.rows(),
            counts.alarms(),
            ModelTable.counted(incidents.count(), "incident"),
            counts.rejected(),
            folder == null
                ? "--output DIR keeps every record."
                : "The records are in " + folder + "."));
  }
}
