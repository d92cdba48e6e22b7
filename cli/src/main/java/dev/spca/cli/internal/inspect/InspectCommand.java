package dev.spca.cli.internal.inspect;

import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.commandline.internal.flags.TopicFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.registry.RegistryAccess;
import dev.spca.formats.internal.registry.SchemaRegistry;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.SampleRecords;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows how the first records of a file or a topic would be read, and the command that does it. */
@Command(
    name = "inspect",
    header =
        "Look at the first records of a file or a topic, and show the stream command for them.",
    description =
        "%nIt changes nothing. The flags that you give are kept, and the others are guessed.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  spca inspect --input export.csv",
      "  spca inspect --bootstrap-servers 127.0.0.1:9092 --samples-topic telegraf"
    },
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
public final class InspectCommand implements Callable<Integer> {
  private static final Duration REGISTRY_PATIENCE = Duration.ofSeconds(10);

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "The file to look at; - is stdin. Without it, the samples topic is read.")
  private @Nullable String file;

  @Mixin private KafkaFlags kafka = new KafkaFlags();
  @Mixin private TopicFlags topic = new TopicFlags();
  @Mixin private InputFlags table = new InputFlags();
  @Spec private @Nullable CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    String input = table.location(file);
    if (input == null && !kafka.given()) {
      throw new InvalidInputException(
          "nothing to look at: give --input FILE or --bootstrap-servers HOST:PORT");
    }
    topic.validate(input == null);
    TableOptions given = table.tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT);
    Inspection found =
        input == null ? inspectTopic(given) : Inspection.of(new FileStart(input, given), given);
    List<Proposal> proposals = found.proposals();
    System.out.println(found.describe(proposals));
    if (found.trial().samples().isEmpty()) {
      throw new InvalidInputException(
          found.trial().rejections().isEmpty()
              ? "the first records have no numbers to learn from"
              : "none of the first records can be read: "
                  + found.trial().rejections().get(0).reason());
    }
    System.out.println();
    System.out.println(command(found.addedFlags(proposals)));
    return 0;
  }

  private Inspection inspectTopic(TableOptions given) throws IOException {
    KafkaSettings settings = kafka.settings();
    RegistryAccess access = topic.registry(settings);
    List<ConsumerRecord<byte[], byte[]>> records =
        TopicStart.fetch(settings, topic.topics(settings));
    List<Messages.Message> messages =
        records.stream()
            .<Messages.Message>map(record -> parser -> SampleRecords.parse(record, parser))
            .toList();
    if (access == null) {
      return Inspection.of(new Messages(messages, null), given);
    }
    try (SchemaRegistry registry = access.open()) {
      registry.requireAccess();
      for (ConsumerRecord<byte[], byte[]> record : records) {
        if (!registry.awaitSchema(SampleRecords.keyOf(record), REGISTRY_PATIENCE)
            || !(SampleRecords.isPacked(record)
                || registry.awaitSchema(SampleRecords.valueOf(record), REGISTRY_PATIENCE))) {
          throw new InvalidInputException(
              "the schema registry does not answer; check --schema-registry");
        }
      }
      return Inspection.of(new Messages(messages, registry), given);
    }
  }

  /** The user's own words, without any login in a URL, and then the guessed flags. */
  private String command(List<String> added) {
    List<String> words =
        new ArrayList<>(requireNonNull(spec).root().commandLine().getParseResult().originalArgs());
    words.remove("inspect");
    words.replaceAll(word -> word.replaceAll("(https?://)[^/]*@", "$1USER:PASSWORD@"));
    return Stream.of(List.of("spca", "stream"), words, added)
        .flatMap(List::stream)
        .map(word -> Texts.shellWord(Texts.printable(word)))
        .collect(Collectors.joining(" "));
  }
}
