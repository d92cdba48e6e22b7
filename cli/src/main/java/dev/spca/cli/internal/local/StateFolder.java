package dev.spca.cli.internal.local;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.options.RunFlags.Backend;
import dev.spca.flink.internal.runtime.Identity;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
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
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.metadata.CheckpointMetadata;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.SavepointKeyedStateHandle;
import org.jspecify.annotations.Nullable;

/**
 * The folder of {@code --state-dir}, which one process holds at a time.
 *
 * <pre>
 * lock           held while a job runs
 * identity       the settings that the state depends on
 * newest         the number of the newest checkpoint known to be complete
 * checkpoints/   a folder for each run, with its newest checkpoint or its savepoint; or a site's states
 * output/        the records, unless --output or Kafka takes them
 * spca-tmp-N/    Flink's working files, while a job runs
 * </pre>
 *
 * Anything else in it is the user's, and is left alone.
 */
public final class StateFolder implements Closeable {
  /** A complete checkpoint or savepoint. Numbers rise from run to run. */
  record Snapshot(Path path, long number) {}

  private static final String IDENTITY_START = "the command=";

  private final Path root;
  private final FileChannel lock;
  private long newest;
  private @Nullable Path tidiedFor;

  private StateFolder(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  /**
   * Takes the folder, unless another process has it, its state is of another kind of job, or the
   * user's files have the names that it needs.
   */
  public static StateFolder open(Path root, Identity identity) throws IOException {
    requireOursOrFree(root);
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

  public Path checkpoints() {
    return root.resolve("checkpoints");
  }

  public Path output() {
    return root.resolve("output");
  }

  TemporaryFolder createTemporary() throws IOException {
    return TemporaryFolder.in(root);
  }

  /**
   * What to resume from. An older checkpoint is never taken in place of a damaged newer one,
   * because records that were already committed would be published again.
   */
  Optional<Snapshot> latest() throws IOException {
    Optional<Snapshot> found =
        snapshots(RunFolder.allIn(checkpoints())).stream()
            .max(Comparator.comparingLong(Snapshot::number));
    if (found.map(Snapshot::number).orElse(0L) < newest) {
      throw damaged("checkpoint " + newest + " is missing");
    }
    return found;
  }

  /**
   * Only a savepoint has a format that both backends read. Flink would fail on the other backend's
   * checkpoint as it does on a damaged one.
   */
  void requireReadableBy(Backend backend) throws IOException {
    Optional<Backend> other =
        latest().stream()
            .flatMap(snapshot -> metadata(snapshot.path()).getOperatorStates().stream())
            .flatMap(operator -> operator.getStates().stream())
            .flatMap(task -> task.getManagedKeyedState().stream())
            .filter(keys -> !(keys instanceof SavepointKeyedStateHandle))
            .map(
                keys ->
                    keys instanceof IncrementalKeyedStateHandle ? Backend.ROCKSDB : Backend.HEAP)
            .filter(writer -> writer != backend)
            .findAny();
    if (other.isPresent()) {
      throw new InvalidInputException(
          "the last run in %s left no savepoint, and its checkpoint needs --state-backend %s. Resume with that; after a stop with Ctrl-C the backend may change"
              .formatted(root, other.get().name().toLowerCase(Locale.ROOT)));
    }
  }

  /** Notes the running job's newest checkpoint, and deletes the earlier runs that it replaces. */
  void track(JobID job) throws IOException {
    Path run = checkpoints().resolve(job.toString());
    long number =
        new RunFolder(run)
            .snapshots().stream().mapToLong(StateFolder::numberInName).max().orElse(0);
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

  /** The newest savepoint of the earlier runs stays, so that an upgrade can be rolled back. */
  private void advanceTo(long number, Path run) throws IOException {
    newest = number;
    replace(root.resolve("newest"), number + "\n");
    if (run.equals(tidiedFor)) {
      return;
    }
    List<RunFolder> earlier =
        RunFolder.allIn(checkpoints()).stream().filter(other -> !other.path().equals(run)).toList();
    Optional<Path> kept =
        snapshots(earlier).stream()
            .filter(snapshot -> RunFolder.isSavepoint(snapshot.path()))
            .max(Comparator.comparingLong(Snapshot::number))
            .map(Snapshot::path);
    for (RunFolder other : earlier) {
      other.deleteAllBut(folder -> kept.equals(Optional.of(folder)));
    }
    tidiedFor = run;
  }

  private List<Snapshot> snapshots(List<RunFolder> runs) throws IOException {
    List<Snapshot> found = new ArrayList<>();
    for (RunFolder run : runs) {
      run.snapshots().forEach(snapshot -> found.add(read(snapshot)));
    }
    return found;
  }

  private Snapshot read(Path folder) {
    return new Snapshot(folder, metadata(folder).getCheckpointId());
  }

  private CheckpointMetadata metadata(Path folder) {
    Path metadata = folder.resolve(RunFolder.METADATA);
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(metadata)))) {
      return Checkpoints.loadCheckpointMetadata(
          in, getClass().getClassLoader(), Locations.url(folder));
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

  /** A folder is ours from the moment that it has our identity file. */
  private static void requireOursOrFree(Path root) throws IOException {
    Path identity = root.resolve("identity");
    if (Files.isRegularFile(identity)) {
      try (InputStream in = Files.newInputStream(identity)) {
        if (new String(in.readNBytes(IDENTITY_START.length()), US_ASCII).equals(IDENTITY_START)) {
          return;
        }
      }
    }
    for (String name : List.of("identity", "newest", "checkpoints", "output")) {
      Path taken = root.resolve(name);
      if (Files.exists(taken) && !(Files.isDirectory(taken) && isEmpty(taken))) {
        throw new InvalidInputException(
            "--state-dir %s is not one of spca's state folders, and spca needs the name '%s' in it; give a new folder, such as %s"
                .formatted(root, name, root.resolve("spca-state")));
      }
    }
  }

  static boolean isEmpty(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.findAny().isEmpty();
    }
  }

  private static void replace(Path file, String text) throws IOException {
    Path next = file.resolveSibling(".spca-" + file.getFileName() + ".next");
    Files.writeString(
        next,
        text,
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING,
        StandardOpenOption.SYNC);
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** False if another holds the lock. */
  public static boolean tryLock(FileChannel lock) throws IOException {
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
