package dev.spca.benchmarks.chaos;

import dev.spca.benchmarks.chaos.Launcher.Launched;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.cluster.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code spca broker}, which comes back from a kill with its port and its records. */
final class BrokerProcess {
  private static final Pattern READY = Pattern.compile("Kafka is ready at [\\d.]+:(\\d+),");

  private final Launcher launcher;
  private final Path data;
  private Launched running;
  private int port;

  BrokerProcess(Launcher launcher, Path data) throws Exception {
    this.launcher = launcher;
    this.data = data;
    running = start();
  }

  KafkaSettings settings() {
    return KafkaSettings.of("127.0.0.1:" + port);
  }

  Process process() {
    return running.process();
  }

  void restart() throws Exception {
    running = start();
  }

  private Launched start() throws Exception {
    Launched broker = launcher.start(List.of("broker", "--port=" + port, "--data-dir=" + data));
    Matcher ready = READY.matcher("");
    Wait.until(
        "the broker",
        () -> {
          broker.requireAlive();
          return ready.reset(Files.readString(broker.log())).find();
        });
    port = Integer.parseInt(ready.group(1));
    return broker;
  }
}
