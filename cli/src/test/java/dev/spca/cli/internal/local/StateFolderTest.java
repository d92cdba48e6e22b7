package dev.spca.cli.internal.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.Resumed;
import dev.spca.flink.internal.options.RunFlags.Backend;
import dev.spca.flink.internal.runtime.Identity;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StateFolderTest {
  private static final Identity IDENTITY = Identity.of("stream").with("--components", 2);

  @TempDir Path root;

  @BeforeEach
  void take() throws IOException {
    StateFolder.open(root, IDENTITY).close();
  }

  private Path checkpoint(JobID run, long number) throws IOException {
    return snapshot(run + "/chk-" + number, number);
  }

  private Path savepoint(long number) throws IOException {
    return snapshot(new JobID() + "/savepoint-0a1b2c-0123456789ab", number);
  }

  private static Path usersFile(Path file) throws IOException {
    Files.createDirectories(file.resolve("..").normalize());
    return Files.writeString(file, "mine");
  }

  private Path snapshot(String name, long number) throws IOException {
    Path folder = Files.createDirectories(root.resolve("checkpoints/" + name));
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
  void aCheckpointNeedsTheBackendThatWroteItAndASavepointDoesNot() throws IOException {
    try (StateFolder killed = released("state-dir-killed");
        StateFolder stopped = released("state-dir-stopped")) {
      killed.requireReadableBy(Backend.ROCKSDB);
      assertThatThrownBy(() -> killed.requireReadableBy(Backend.HEAP))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("needs --state-backend rocksdb");
      assertThat(stopped.latest()).isPresent();
      stopped.requireReadableBy(Backend.HEAP);
      stopped.requireReadableBy(Backend.ROCKSDB);
    }
  }

  private StateFolder released(String fixture) throws IOException {
    Path copy = Resumed.copy(Resumed.FIXTURES.resolve(fixture), root.resolve(fixture));
    Files.writeString(copy.resolve("identity"), IDENTITY.toText());
    return StateFolder.open(copy, IDENTITY);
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
  void theSavepointThatARunResumedFromStaysUntilALaterOneIsResumedFrom() throws IOException {
    Path first = savepoint(3);
    for (long number = 4; number < 6; number++) {
      JobID killed = new JobID();
      checkpoint(killed, number);
      try (StateFolder state = StateFolder.open(root, IDENTITY)) {
        state.track(killed);
      }
    }
    Path second = savepoint(6);
    try (StateFolder state = StateFolder.open(root, IDENTITY)) {
      state.track(second);
      assertThat(first.resolve("_metadata")).exists();

      JobID next = new JobID();
      checkpoint(next, 7);
      state.track(next);
    }
    assertThat(first.getParent()).doesNotExist();
    assertThat(second.resolve("_metadata")).exists();
  }

  @Test
  void theUsersFilesInAStateFolderStay() throws IOException {
    Path older = checkpoint(new JobID(), 1);
    Path copy = snapshot("backup/chk-9", 9).resolve("_metadata");
    List<Path> mine =
        List.of(
            copy,
            usersFile(root.resolve("tmp/draft.txt")),
            usersFile(root.resolve("checkpoints/epoch-3/weights.pt")),
            usersFile(older.resolve("notes.txt")));
    JobID run = new JobID();
    Path newest = checkpoint(run, 2);
    try (StateFolder state = StateFolder.open(root, IDENTITY)) {
      Path leftByAKill = state.createTemporary().path();
      state.createTemporary().close();
      state.track(run);
      assertThat(leftByAKill).doesNotExist();
      assertThat(state.latest()).contains(new StateFolder.Snapshot(newest, 2));
    }
    assertThat(mine).allMatch(Files::exists);
    assertThat(older.resolve("_metadata")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"identity", "newest", "checkpoints/a/b", "output/estimates.jsonl"})
  void aFolderThatIsNotOursIsRefusedIfItsNamesAreTaken(String name, @TempDir Path project)
      throws IOException {
    Path mine = usersFile(project.resolve(name));
    assertThatThrownBy(() -> StateFolder.open(project, IDENTITY))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("not one of spca's state folders");
    assertThat(mine).hasContent("mine");
    assertThat(project.toFile().list()).hasSize(1);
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
