package dev.spca.benchmarks.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.commandline.internal.files.Channel;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

class ChaosIT {
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @Test
  void oneKillOfEachKindChangesNoRecord() throws Exception {
    Path checkout = Path.of("..").toAbsolutePath().normalize();

    ChaosRun.Result result = ChaosRun.run(Plan.of(6, 1), 1, checkout, folder, System.out);

    Output committed = result.committed();
    assertThat(committed.differencesFrom(result.undisturbed())).isEmpty();
    assertThat(committed.count(Channel.SCORES) + committed.count(Channel.REJECTED))
        .isEqualTo(result.samples());
    assertThat(Channel.values()).allMatch(channel -> committed.count(channel) > Feed.KEYS.size());
  }
}
