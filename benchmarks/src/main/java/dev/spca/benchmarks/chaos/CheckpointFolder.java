package dev.spca.benchmarks.chaos;

import dev.spca.benchmarks.chaos.Plan.Moment;
import dev.spca.testkit.internal.cluster.Wait;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The job's checkpoints, seen from outside. Flink makes RUN/chk-N as a checkpoint begins. It puts
 * _metadata there once the checkpoint is complete, and then tells the sinks to commit.
 */
record CheckpointFolder(Path path) {
  private static final Duration LOOK_EVERY = Duration.ofMillis(2);

  void await(Moment moment) throws Exception {
    if (moment == Moment.ANY_TIME) {
      return;
    }
    boolean complete = moment == Moment.COMMIT_DUE;
    List<File> earlier = snapshots(complete).toList();
    Wait.until("a checkpoint", LOOK_EVERY, () -> !snapshots(complete).allMatch(earlier::contains));
  }

  /** The checkpoint or savepoint that was completed last. */
  Path newest() {
    return snapshots(true)
        .max(Comparator.comparingLong(snapshot -> metadata(snapshot).lastModified()))
        .orElseThrow()
        .toPath();
  }

  private Stream<File> snapshots(boolean onlyComplete) {
    return entries(path.toFile())
        .flatMap(CheckpointFolder::entries)
        .filter(entry -> entry.getName().matches("(chk|savepoint)-.*"))
        .filter(snapshot -> !onlyComplete || metadata(snapshot).exists());
  }

  private static File metadata(File snapshot) {
    return new File(snapshot, "_metadata");
  }

  /** A folder that has just been deleted has none. */
  private static Stream<File> entries(File folder) {
    return Stream.ofNullable(folder.listFiles()).flatMap(Stream::of);
  }
}
