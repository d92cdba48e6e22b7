package dev.spca.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.export.CsvExport;
import dev.spca.cli.internal.local.LocalRun;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.online.SampleSource;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.table.TableReader;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.LatestEstimates;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.IOException;
import java.nio.file.Files;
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
    StreamJob job = job();
    return job.input() instanceof SampleSource.Table table
        ? runOnFile(job, table)
        : runOnTopic(job);
  }

  private int runOnFile(StreamJob job, SampleSource.Table table) throws Exception {
    String location = table.location();
    long size = 0;
    if (!Locations.isPipe(location)) {
      // The job would find the same mistakes, but only once Flink has started.
      try (TableReader reader = Locations.openTable(location, table.options(), false)) {
        job.settings().requireServes(reader.features(), location);
      }
      size = Locations.isUrl(location) ? 0 : Files.size(Path.of(location));
    }
    try (LocalRun run = new LocalRun(job, run(), List.of(location), true)) {
      CsvExport export = CsvExport.begin(run().destination().folder(), List.of(location));
      CompletableFuture<Boolean> stop = Interrupt.watch();
      StreamProgress progress = new StreamProgress(size);
      boolean ended;
      try (progress) {
        ended = run.run(progress, stop);
      }
      Path folder = requireNonNull(run.folder());
      // Readings cannot be counted against rows, and the table's reader has judged them already.
      boolean assembled = table.options().samples().assemblesRows() && progress.rows() > 0;
      if (progress.rejected() > progress.rows() && ended && !assembled) {
        throw new InvalidInputException(
            ModelTable.format(
                "most rows of %s were set aside (%,d of %,d); the first: %s",
                Locations.name(location),
                progress.rejected(),
                progress.rejected() + progress.rows(),
                FolderResults.firstRejection(folder)));
      }
      List<EstimateRecord> estimates = FolderResults.lastEstimates(folder);
      FolderResults.print(
          folder, estimates, new Results(run().json()), ended, Locations.name(location));
      export.writeLoadings(estimates);
      if (ended) {
        ended = export.writeScores(estimates, table.options(), job.settings().newFeatures(), stop);
      } else {
        export.omitScores("the run was stopped");
      }
      summarize(progress, folder, estimates);
      return ended ? 0 : 1;
    }
  }

  private int runOnTopic(StreamJob job) throws Exception {
    KafkaSettings kafka = run().kafka().settings();
    try (LocalRun run = new LocalRun(job, run(), List.of(), false);
        StreamProgress progress = new StreamProgress(0)) {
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
      Path folder = run.folder();
      CsvExport export = CsvExport.begin(folder, List.of());
      run.run(progress, Interrupt.watch());
      if (folder != null) {
        export.writeLoadings(FolderResults.lastEstimates(folder));
      }
    }
    Results results = new Results(run().json());
    try (LatestEstimates estimates = LatestEstimates.open(kafka)) {
      estimates.all().forEach(results::add);
    }
    results.finish();
    if (!run().json()) {
      IncidentTable incidents = new IncidentTable();
      IncidentTopic.read(kafka, incidents::add);
      incidents.print(System.out, true);
      System.out.flush();
    }
    return 0;
  }

  private void summarize(StreamProgress progress, Path written, List<EstimateRecord> estimates)
      throws IOException {
    if (run().json()) {
      return;
    }
    IncidentTable incidents = FolderResults.incidents(written);
    incidents.print(System.out, estimates.size() > 1);
    System.out.flush();
    Path folder = run().destination().folder();
    System.err.println(
        ModelTable.format(
            "%,d rows, %,d alarms, %s, %,d rows set aside. %s",
            progress.rows(),
            progress.alarms(),
            ModelTable.counted(incidents.count(), "incident"),
            progress.rejected(),
            folder == null
                ? "--output DIR keeps every record."
                : "The records are in " + folder + "."));
  }
}
