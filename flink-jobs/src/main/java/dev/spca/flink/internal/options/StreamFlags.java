package dev.spca.flink.internal.options;

import dev.spca.commandline.internal.files.EstimateFiles;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.KeySettings;
import dev.spca.commandline.internal.flags.OptionFlags;
import dev.spca.commandline.internal.flags.TopicFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.online.SampleSource;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.stream.LearnStep;
import dev.spca.flink.internal.topic.OffsetPolicy;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import dev.spca.kafka.KafkaSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code stream}. */
@Command(
    name = "stream",
    header = "Keep a live sparse PCA model for every key of a topic or a file.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  spca stream --input readings.csv --key machine --standardize --components 3",
      "  spca stream --bootstrap-servers 127.0.0.1:9092 --state-dir state"
    })
public class StreamFlags implements JobFlags {
  @Option(
      names = "--input",
      paramLabel = "FILE",
      description =
          "A table, JSON Lines or line protocol; - is stdin. Without it, the samples topic is read.")
  private @Nullable String file;

  @Mixin private OptionFlags options = new OptionFlags(EngineSettings.optionGroups());

  @Option(
      names = "--keys",
      paramLabel = "YAML",
      description =
          "Settings by pattern, usually in --config: [{match: pump-*, components: 3}]. The first match wins.")
  private String keys = "[]";

  @Option(
      names = "--start-from",
      paramLabel = "FILE",
      description = "An estimates.jsonl, such as from fit, for new keys to carry on from.")
  private @Nullable String startFrom;

  @Option(
      names = "--reference",
      paramLabel = "FILE",
      description =
          "The true loadings, a row for each feature and a column for each component; adds error and regret against them to the metrics.")
  private @Nullable String reference;

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private TopicFlags topic = new TopicFlags();
  @Mixin private InputFlags table = new InputFlags();

  @Option(
      names = "--skip-backlog",
      description = "With no state to resume, begin at the topic's end and not at its start.")
  private boolean skipBacklog;

  @Option(
      names = "--on-lost-rows",
      paramLabel = "stop|continue",
      description =
          "When the topic no longer holds the stored offsets: stop (the default), or publish a notice and continue.")
  private OffsetPolicy.OnLostRows onLostRows = OffsetPolicy.OnLostRows.STOP;

  @Option(
      names = "--parallel-readers",
      description =
          "Each key's readings lie in one partition, so several tasks may read. Otherwise, with --key or several topics, one task merges them by time.")
  private boolean parallelReaders;

  @Option(
      names = "--allow-change",
      paramLabel = "FLAG",
      split = ",",
      description =
          "Resume although this input flag, such as counters, differs from the one that the state was made with.")
  private List<String> allowedChanges = new ArrayList<>();

  @Override
  public final RunFlags run() {
    return run;
  }

  @Override
  public final void validate() {
    settings(SampleOptions.defaults(), new double[0][]);
    String input = table.location(file);
    if (input == null && !run.kafka().given()) {
      throw new InvalidInputException(
          "nothing to read: give --input FILE or --bootstrap-servers HOST:PORT");
    }
    topic.validate(input == null);
    List<String> unused = InputIdentity.changeable(allowedChanges);
    if (input != null && Locations.isPipe(input) && run.stateDir() != null) {
      throw new InvalidInputException(
          "--state-dir needs input that can be read again, and "
              + Locations.name(input)
              + " cannot; use a file or a topic");
    }
  }

  @Override
  public final StreamJob job() throws IOException {
    validate();
    String input = table.location(file);
    TableOptions reading = table.streamOptions();
    EngineSettings settings = settings(reading.samples(), readReference());
    StartingModels starts = readStarts(settings);
    SampleSource source =
        input != null ? new SampleSource.Table(input, reading) : topic(reading, settings);
    return new StreamJob(
        source,
        input != null ? settings : settings.onTopic(),
        starts,
        InputIdentity.ofStream(identity(source, settings), reading.samples())
            .allowing(InputIdentity.changeable(allowedChanges)));
  }

  private EngineSettings settings(SampleOptions samples, double[][] truth) {
    return EngineSettings.of(options.values(), samples, truth)
        .with(
            KeySettings.read(
                keys,
                options.values(),
                EngineSettings.keyOptions(),
                (pattern, values) ->
                    new EngineSettings.KeyRule(
                        pattern, EngineSettings.of(values, samples, truth))));
  }

  private SampleSource topic(TableOptions reading, EngineSettings settings) {
    if (!settings.columns().isEmpty()) {
      settings.requireServes(settings.columns(), "--columns");
    }
    KafkaSettings kafka = run.kafka().settings();
    return new SampleSource.Topic(
        kafka,
        topic.topics(kafka),
        reading.samples(),
        reading.key(),
        topic.registry(kafka),
        run.kafka().partitions(),
        OffsetPolicy.of(skipBacklog, onLostRows, kafka),
        reading.samples().assemblesRows()
            && !parallelReaders
            && (reading.key() != null || topic.topics(kafka).size() > 1));
  }

  /** The flags that stored state depends on. */
  private static Identity identity(SampleSource source, EngineSettings settings) {
    Identity identity =
        LearnStep.identityOf(settings)
            .with("--every", settings.samples().intervals().every().toMillis() + "ms")
            .with("the input", source.describe());
    // Columns may be named for the first time, which is the cure for a key's wrong first row.
    List<String> columns =
        settings.columns().isEmpty() ? settings.samples().patterns() : settings.columns();
    return columns.isEmpty() ? identity : identity.with("--columns", String.join(",", columns));
  }

  private double[][] readReference() throws IOException {
    if (reference == null) {
      return new double[0][];
    }
    List<double[]> rows = new ArrayList<>();
    try (TableReader file = Locations.openTable(reference, TableOptions.defaults(), false)) {
      for (Parsed next = file.next(); next != null; next = file.next()) {
        if (!(next instanceof Sample row)
            || row.values().length != file.features().size()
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

  private StartingModels readStarts(EngineSettings settings) throws IOException {
    return startFrom == null
        ? StartingModels.NONE
        : StartingModels.of(EstimateFiles.lastEstimates("--start-from", startFrom), settings);
  }
}
