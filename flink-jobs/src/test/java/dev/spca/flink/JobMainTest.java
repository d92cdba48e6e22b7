package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.broker.ReservedPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class JobMainTest {
  @TempDir Path folder;
  @AutoClose private final ReservedPort port = new ReservedPort();

  private StreamFlags flags(LocalBroker broker, String settings) throws IOException {
    return CommandLine.populateCommand(
        new StreamFlags(),
        "--bootstrap-servers=" + broker.bootstrapServers(),
        "--kafka-config=" + Files.writeString(folder.resolve("client.properties"), settings));
  }

  @Test
  void itWaitsForBrokersThatAreAwayButNotForAMistake() throws Exception {
    LocalBroker stopped = LocalBroker.start(port.number(), folder);
    stopped.close();
    StreamFlags flags = flags(stopped, "default.api.timeout.ms=1500\nrequest.timeout.ms=1500");
    AtomicInteger attempts = new AtomicInteger();
    List<LocalBroker> started = new ArrayList<>();
    try {
      StreamExecutionEnvironment env =
          JobMain.define(
              flags.job(),
              flags.run(),
              () -> {
                if (attempts.incrementAndGet() == 2) {
                  started.add(LocalBroker.start(stopped.port(), folder));
                }
                return Flinks.environment(new Configuration());
              });
      assertThat(started).hasSize(1);
      assertThat(env.getStreamGraph().getSourceIDs()).as("samples and commands").hasSize(2);

      StreamFlags mistaken = flags(stopped, "security.protocol=TLS");
      assertThatThrownBy(
              () ->
                  JobMain.define(
                      mistaken.job(),
                      mistaken.run(),
                      () -> Flinks.environment(new Configuration())))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("security.protocol");
    } finally {
      started.forEach(LocalBroker::close);
    }
  }

  @Test
  void anApplicationGivesUpSoThatItCanBeUpgraded() throws Exception {
    LocalBroker stopped = LocalBroker.start(port.number(), folder);
    stopped.close();
    StreamFlags flags = flags(stopped, "default.api.timeout.ms=500\nrequest.timeout.ms=500");
    Configuration application =
        new Configuration()
            .set(DeploymentOptions.TARGET, "embedded")
            .set(JobMain.START_WAIT, Duration.ofMillis(100));

    assertThatThrownBy(
            () ->
                JobMain.define(
                    flags.job(), flags.run(), () -> new StreamExecutionEnvironment(application)))
        .hasMessageContaining(stopped.bootstrapServers());
  }
}
