package dev.spca.cli.internal.local;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Locations;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.checkpoint.Checkpoints;

/**
 * The folder of {@code --state-dir}, which one process holds at a time.
 *
 * <pre>
 * lock           held while a job runs
 * identity       the settings that the state depends on
 * newest         the number of the newest checkpoint known to be complete
 * checkpoints/   a folder for each run, with its newest checkpoint or its savepoint
 * output/        the records, unless --output or Kafka takes them
 * </pre>
 */
final class StateFolder implements Closeable {
  /** A complete checkpoint or savepoint. Numbers rise from run to run. */
  record Snapshot(Path path, long number) {}

  private static final String METADATA = "_metadata";

  private final Path root;
  private final FileChannel lock;
  private long newest;

  private StateFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /** Takes the folder, unless another process has it or its state is of another kind of job. */
  static StateFolder open(Path root, Identity identity) throws IOException {
    Files.createDirectories(root.resolve("checkpoints"));
    FileChannel lock =
        FileChannel.open(root.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    StateFolder folder = new StateFolder(root, lock);
    try {
      if (!tryLock(lock)) {
        throw new InvalidInputException(
            "--state-dir "
                + root
                + " is in use by another spca; stop that one, or use another folder");
      }
      folder.newest = folder.readNewest();
      Path stored = root.resolve("identity");
      if (folder.latest().isPresent() && Files.exists(stored)) {
        identity.requireSameAs(Files.readString(stored));
      }
      replace(stored, identity.toText());
      return folder;
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  Path checkpoints() {
    return root.resolve("checkpoints");
  }

  Path output() {
    return root.resolve("output");
  }

  Path temporary() {
    return root.resolve("tmp");
  }

  /**
   * What to resume from. An older checkpoint is never taken in place of a damaged newer one,
   * because records that were already committed would be published again.
   */
  Optional<Snapshot> latest() throws IOException {
    Optional<Snapshot> found = snapshots().stream().max(Comparator.comparingLong(Snapshot::number));
    if (found.map(Snapshot::number).orElse(0L) < newest) {
      throw damaged("checkpoint " + newest + " is missing");
    }
    return found;
  }

  /** Notes the running job's newest checkpoint, and deletes the earlier runs that it replaces. */
  void track(JobID job) throws IOException {
    Path run = checkpoints().resolve(job.toString());
    long number =
        children(run).stream()
            .filter(path -> Files.exists(path.resolve(METADATA)))
            .mapToLong(StateFolder::numberInName)
            .max()
            .orElse(0);
    if (number > newest) {
      advanceTo(number, run);
    }
  }

  /** Notes a savepoint that a job has stopped with, in its run's folder. */
  void track(Path savepoint) throws IOException {
    advanceTo(read(savepoint).number(), requireNonNull(savepoint.getParent()));
  }

  InvalidInputException damaged(String cause) {
    return new InvalidInputException(
        "the state in "
            + root
            + " is damaged: "
            + cause
            + ". Restore the folder from a backup, or delete it to start afresh");
  }

  private void advanceTo(long number, Path run) throws IOException {
    newest = number;
    replace(root.resolve("newest"), number + "\n");
    for (Path other : children(checkpoints())) {
      if (!Files.isSameFile(other, run)) {
        TemporaryFolder.delete(other);
      }
    }
  }

  private List<Snapshot> snapshots() throws IOException {
    List<Snapshot> found = new ArrayList<>();
    for (Path run : children(checkpoints())) {
      for (Path candidate : children(run)) {
        if (Files.exists(candidate.resolve(METADATA))) {
          found.add(read(candidate));
        }
      }
    }
    return found;
  }

  private Snapshot read(Path folder) {
    Path metadata = folder.resolve(METADATA);
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(metadata)))) {
      long number =
          Checkpoints.loadCheckpointMetadata(in, getClass().getClassLoader(), Locations.url(folder))
              .getCheckpointId();
      return new Snapshot(folder, number);
    } catch (IOException
        | RuntimeException
        | OutOfMemoryError e) { // a damaged length asks for any amount
      throw damaged(metadata + " cannot be read");
    }
  }

  private long readNewest() throws IOException {
    Path file = root.resolve("newest");
    try {
      return Files.exists(file) ? Long.parseLong(Files.readString(file).strip()) : 0;
    } catch (NumberFormatException | CharacterCodingException e) {
      throw damaged(file + " does not hold a number");
    }
  }

  private static long numberInName(Path checkpoint) {
    String name = checkpoint.getFileName().toString();
    return name.matches("chk-\\d+") ? Long.parseLong(name.substring("chk-".length())) : 0;
  }

  private static List<Path> children(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> listed = Files.list(folder)) {
      return listed.filter(Files::isDirectory).toList();
    }
  }

  private static void replace(Path file, String text) throws IOException {
    Path next = file.resolveSibling(file.getFileName() + ".next");
    Files.writeString(
        next,
        text,
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  private static boolean tryLock(FileChannel lock) throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
