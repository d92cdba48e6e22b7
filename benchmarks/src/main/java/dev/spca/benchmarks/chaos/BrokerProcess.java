package dev.spca.benchmarks.chaos;

import dev.spca.benchmarks.chaos.Launcher.Launched;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.broker.ReservedPort;
import dev.spca.testkit.internal.cluster.Wait;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code spca broker}, which comes back from a kill with its port and its records. */
final class BrokerProcess {
  private final Launcher launcher;
  private final Path data;
  private final int port;
  private Launched running;

  BrokerProcess(Launcher launcher, Path data, ReservedPort port) throws Exception {
    this.launcher = launcher;
    this.data = data;
    this.port = port.number();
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

    Wait.until(
        "the broker",
        () -> {
          broker.requireAlive();
          return Files.readString(broker.log()).contains("Kafka is ready at");
        });

    return broker;
  }
}
