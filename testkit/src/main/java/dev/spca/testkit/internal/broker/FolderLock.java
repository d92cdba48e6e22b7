package dev.spca.testkit.internal.broker;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps a second broker, of this process or another, out of a data folder. */
final class FolderLock implements AutoCloseable {
  /** Closing any channel to a file drops the process's lock on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private static final String FILE = "broker.lock";

  private final Path folder;
  private final FileChannel channel;

  private FolderLock(Path folder, FileChannel channel) {
    this.folder = folder;
    this.channel = channel;
  }

  /** Whether one of spca's brokers has ever taken the folder. */
  static boolean wasEverHeld(Path dataDir) {
    return Files.exists(dataDir.resolve(FILE));
  }

  /** Creates the folder if need be. */
  static FolderLock acquire(Path dataDir) {
    try {
      Files.createDirectories(dataDir);
      Path folder = dataDir.toRealPath();
      synchronized (HELD) {
        if (!HELD.contains(folder)) {
          FileChannel channel =
              FileChannel.open(
                  folder.resolve(FILE), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
          if (channel.tryLock() != null) {
            HELD.add(folder);
            return new FolderLock(folder, channel);
          }
          channel.close();
        }
      }
    } catch (IOException e) {
      throw new InvalidInputException(
          "%s cannot be used as a folder (%s); give another --data-dir"
              .formatted(dataDir, e.getClass().getSimpleName()),
          e);
    }
    throw new InvalidInputException(
        "another broker is using %s; stop it, or give another --data-dir".formatted(dataDir));
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      HELD.remove(folder);
    }
  }
}
