package dev.spca.flink.internal.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.flink.Data;
import dev.spca.flink.Jobs;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.testkit.internal.problems.Planted;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.configuration.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderWriterTest {
  @TempDir Path folder;

  private void run() throws Exception {
    String input = Data.csv(folder.resolve("rows.csv"), new Planted(40, 1).next(40));
    Jobs.run(new StreamFlags(), new Configuration(), "--input=" + input, "--output=" + folder)
        .finish();
  }

  @Test
  void itReplacesItsOwnRecordsButNoOtherFileOfTheSameName() throws Exception {
    Path estimates = Channel.ESTIMATES.file(folder);
    run();
    int lines = Files.readAllLines(estimates).size();
    run();
    assertThat(Files.readAllLines(estimates)).isNotEmpty().hasSize(lines);

    Path mine = Files.writeString(Channel.METRICS.file(folder), "{\"epoch\": 3}");
    assertThatThrownBy(this::run)
        .rootCause()
        .hasMessageContaining("metrics.jsonl was not written by spca");
    assertThat(mine).hasContent("{\"epoch\": 3}");
    assertThat(Files.readAllLines(estimates)).hasSize(lines);
  }
}
