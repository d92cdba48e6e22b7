package dev.spca.cli.internal;

import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.commandline.internal.flags.TopicFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "broker",
    header = "Run a real single-node Kafka on loopback, with the topics created.",
    description = "%nIt is for trying things out, and runs until Ctrl-C.")
final class BrokerCommand implements Callable<Integer> {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "0 takes a free one. Default: ${DEFAULT-VALUE}.")
  private int port = 9092;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Keep the topics here, for the next start too. Default: a temporary folder.")
  private @Nullable Path dataDir;

  @Option(
      names = "--topic-prefix",
      paramLabel = "NAME",
      description = "Create NAME.samples, NAME.estimates and so on. Default: ${DEFAULT-VALUE}.")
  private String topicPrefix = Topics.DEFAULT_PREFIX;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Partitions of each topic. Default: ${DEFAULT-VALUE}.")
  private int partitions = TopicAdmin.DEFAULT_PARTITIONS;

  @Option(
      names = "--topic",
      paramLabel = "NAME",
      split = ",",
      description = "Create this topic too, such as otlp_metrics.")
  private List<String> further = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if (port < 0 || port > 65_535 || partitions < 1) {
      throw new InvalidInputException(
          "--port must be from 0 to 65535, and --partitions at least 1");
    }
    Topics topics = new Topics(topicPrefix);
    CompletableFuture<Boolean> interrupt = Interrupt.watch();
    try (TemporaryFolder temporary = TemporaryFolder.create();
        LocalBroker broker =
            LocalBroker.start(
                port, dataDir != null ? dataDir : temporary.path(), topics, partitions, Map.of())) {
      KafkaSettings kafka = KafkaSettings.of(broker.bootstrapServers()).withTopics(topics);
      List<String> named = further.stream().map(name -> TopicFlags.checked(name, kafka)).toList();
      try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
        admin.createMissing(named, partitions);
      }
      System.out.println(
          "Kafka is ready at "
              + broker.bootstrapServers()
              + ", with the topics "
              + String.join(
                  ", ", Stream.concat(topics.all().stream(), named.stream()).distinct().toList()));
      System.out.flush();
      interrupt.join();
    }
    return 0;
  }
}
