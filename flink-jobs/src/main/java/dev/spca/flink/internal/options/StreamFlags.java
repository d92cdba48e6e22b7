package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.flink.internal.runtime.Locations;
import dev.spca.flink.internal.stream.Input;
import dev.spca.flink.internal.stream.Learning;
import dev.spca.flink.internal.stream.StreamJob;
import dev.spca.flink.internal.topic.OffsetPolicy;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.kafka.KafkaSettings;
import java.io.IOException;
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
      description = "A table or JSON Lines; - is stdin. Without it, the samples topic is read.")
  private @Nullable String input;

  @Option(
      names = "--algorithm",
      paramLabel = "NAME",
      description = "online-p (the default) or online-t.")
  private OnlineAlgorithm algorithm = OnlineAlgorithm.ONLINE_P;

  @Mixin private ModelFlags model = new ModelFlags();
  @Mixin private LearningFlags learning = new LearningFlags();
  @Mixin private RunFlags run = new RunFlags();
  @Mixin private TableFlags table = new TableFlags();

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

  @Override
  public final RunFlags run() {
    return run;
  }

  @Override
  public final void validate() {
    learning.settings(algorithm, model);
    TableOptions options = table.tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT);
    if (input == null && !run.kafka().given()) {
      throw new InvalidInputException(
          "nothing to read: give --input FILE or --bootstrap-servers HOST:PORT");
    }
    if (input == null && options.key() != null) {
      throw new InvalidInputException(
          "--key names a column of a file; on a topic, each record's own key is used");
    }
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
    TableOptions options = table.tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT);
    Learning plan = learning.read(algorithm, model, options.samples().columns());
    if (input != null) {
      return new StreamJob(new Input.Table(input, options), plan);
    }
    if (!options.samples().columns().isEmpty()) {
      plan.requireServes(options.samples().columns(), "--columns");
    }
    KafkaSettings kafka = run.kafka().settings();
    OffsetPolicy policy = OffsetPolicy.of(skipBacklog, onLostRows, kafka);
    return new StreamJob(
        new Input.Topic(kafka, options.samples(), run.kafka().partitions(), policy), plan);
  }
}
