package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.ReservedPort;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The built jar and cluster-lib on Flink's own distribution, which .ci/cluster puts in
 * SPCA_FLINK_HOME.
 */
class DistributionTrial {
  private static final String SCHEMA =
      "{\"type\":\"record\",\"name\":\"r\",\"fields\":[{\"name\":\"a\",\"type\":\"double\"},{\"name\":\"b\",\"type\":\"double\"}]}";
  private static final Path HOME = Path.of(System.getenv("SPCA_FLINK_HOME"));

  @TempDir Path folder;
  @AutoClose private final ReservedPort rpc = new ReservedPort();
  @AutoClose private final ReservedPort rest = new ReservedPort();
  private final KafkaSettings kafka = SharedBroker.withNewTopics(2);
  private final List<Process> daemons = new ArrayList<>();
  private final RandomGenerator random = new SplittableRandom(1);
  private HttpServer registry;

  @BeforeEach
  void start() throws IOException {
    registry = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    byte[] answer = ("{\"schema\":\"" + SCHEMA.replace("\"", "\\\"") + "\"}").getBytes(UTF_8);
    registry.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, answer.length);
            exchange.getResponseBody().write(answer);
          }
        });
    registry.start();

    Files.copy(
        Path.of("../helm/spca/files/log4j-console.properties"),
        folder.resolve("log4j-console.properties"));
    Files.copy(HOME.resolve("conf/log4j-cli.properties"), folder.resolve("log4j-cli.properties"));
    String opens =
        Files.readAllLines(HOME.resolve("conf/config.yaml")).stream()
            .filter(line -> line.contains("--add-opens"))
            .findFirst()
            .orElseThrow();
    Files.writeString(
        folder.resolve("config.yaml"),
        """
        env.java.opts.%s
        jobmanager.bind-host: 127.0.0.1
        jobmanager.rpc.address: 127.0.0.1
        jobmanager.rpc.port: %d
        jobmanager.memory.process.size: 1g
        taskmanager.bind-host: 127.0.0.1
        taskmanager.host: 127.0.0.1
        taskmanager.numberOfTaskSlots: 2
        taskmanager.memory.process.size: 2g
        rest.address: 127.0.0.1
        rest.bind-address: 127.0.0.1
        rest.port: %d
        classloader.resolve-order: parent-first
        """
            .formatted(opens.strip(), rpc.number(), rest.number()));
    for (String daemon : List.of("jobmanager", "taskmanager")) {
      daemons.add(
          command(daemon + ".sh", "start-foreground")
              .redirectOutput(folder.resolve(daemon + ".txt").toFile())
              .start());
    }
    await()
        .atMost(Data.PATIENCE)
        .until(
            () ->
                Files.readString(folder.resolve("taskmanager.txt"))
                    .contains("Successful registration"));
  }

  @AfterEach
  void stop() {
    daemons.forEach(daemon -> daemon.destroyForcibly().onExit().join());
    registry.stop(0);
  }

  /**
   * Parent-first, so that a library in lib/ that lacks what it needs would be the one that is
   * loaded.
   */
  @Test
  void avroIsLearnedAcrossASavepointAndARescale() throws Exception {
    String job = submit("-p", "1");
    sendAvro(200);
    Data.awaitEstimates(kafka, "pump", 200);
    String savepoint =
        find(
            "Path: (\\S+)",
            flink("stop", "--savepointPath", folder.resolve("savepoints").toUri().toString(), job));

    sendAvro(200);
    submit("-p", "2", "-s", savepoint);

    assertThat(Data.awaitEstimates(kafka, "pump", 400))
        .extracting(each -> each.model().rows())
        .doesNotHaveDuplicates()
        .endsWith(400L);
    assertThat(Data.committed(kafka, kafka.topics().rejected(), RejectedRecord.class)).isEmpty();
    assertThat(Files.readString(folder.resolve("taskmanager.txt")))
        .contains("switched from")
        .doesNotContain("Name collision", "NoClassDefFoundError");
  }

  private String submit(String... options) throws Exception {
    List<String> words = new ArrayList<>(List.of("run", "-d"));
    words.addAll(List.of(options));
    words.addAll(
        List.of(
            "target/spca-job.jar",
            "stream",
            "--bootstrap-servers=" + kafka.bootstrapServers(),
            "--topic-prefix=" + kafka.topics().prefix(),
            "--schema-registry=http://127.0.0.1:" + registry.getAddress().getPort(),
            "--state-dir=" + folder.resolve("state"),
            "--emit-every=100",
            "--emit-idle=0",
            "--checkpoint-interval=0.3"));
    return find("JobID (\\p{XDigit}+)", flink(words.toArray(String[]::new)));
  }

  /** A zero byte, the schema's id, and each double little-endian. */
  private void sendAvro(int rows) {
    Supplier<byte[]> row =
        () ->
            ByteBuffer.allocate(21)
                .put((byte) 0)
                .putInt(1)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putDouble(random.nextGaussian())
                .putDouble(random.nextGaussian())
                .array();
    Data.send(
        kafka,
        Stream.generate(row).limit(rows).map(value -> Data.sample(kafka, "pump", value)).toList());
  }

  private String flink(String... arguments) throws Exception {
    Process process = command("flink", arguments).start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    return said;
  }

  private ProcessBuilder command(String script, String... arguments) {
    ProcessBuilder builder =
        new ProcessBuilder("bash", HOME.resolve("bin").resolve(script).toString());
    builder.command().addAll(List.of(arguments));
    Stream.of("FLINK_CONF_DIR", "FLINK_LOG_DIR", "FLINK_PID_DIR")
        .forEach(name -> builder.environment().put(name, folder.toString()));
    return builder.redirectErrorStream(true);
  }

  private static String find(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .findFirst()
        .orElseThrow(() -> new AssertionError(text))
        .group(1);
  }
}
