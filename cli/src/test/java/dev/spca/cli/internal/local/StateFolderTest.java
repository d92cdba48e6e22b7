package dev.spca.cli.internal.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Identity;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateFolderTest {
  private static final Identity IDENTITY = Identity.of("stream").with("--components", 2);

  @TempDir Path root;

  private Path checkpoint(JobID run, long number) throws IOException {
    Path folder = Files.createDirectories(root.resolve("checkpoints/" + run + "/chk-" + number));
    try (OutputStream out = Files.newOutputStream(folder.resolve("_metadata"))) {
      Checkpoints.storeCheckpointMetadata(
          new CheckpointMetadata(number, List.of(), List.of()), out);
    }
    return folder;
  }

  @Test
  void theNewestCompleteCheckpointIsTakenAndReplacesEarlierRuns() throws IOException {
    Path older = checkpoint(new JobID(), 9);
    JobID run = new JobID();
    Path newest = checkpoint(run, 10);
    Files.createDirectories(newest.resolveSibling("chk-11"));

    try (StateFolder state = StateFolder.open(root, IDENTITY)) {
      assertThat(state.latest()).contains(new StateFolder.Snapshot(newest, 10));
      state.track(run);
    }
    assertThat(older).doesNotExist();
  }

  @Test
  void aCheckpointThatHasGoneIsNeverMadeUpForInSilence() throws IOException {
    JobID run = new JobID();
    checkpoint(run, 4);
    Path newest = checkpoint(run, 5);
    try (StateFolder state = StateFolder.open(root, IDENTITY)) {
      state.track(run);
    }

    Files.writeString(newest.resolve("_metadata"), "junk");
    assertThatThrownBy(() -> StateFolder.open(root, IDENTITY))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("_metadata cannot be read");
    Files.delete(newest.resolve("_metadata"));
    assertThatThrownBy(() -> StateFolder.open(root, IDENTITY))
        .hasMessageContaining("checkpoint 5 is missing");
  }

  @Test
  void settingsMayChangeOnlyUntilThereIsState() throws IOException {
    Identity other = Identity.of("stream").with("--components", 3);
    StateFolder.open(root, other).close();
    StateFolder.open(root, IDENTITY).close();
    checkpoint(new JobID(), 1);

    assertThatThrownBy(() -> StateFolder.open(root, other))
        .hasMessageContaining("--components 2, and now it is 3");
  }
}
