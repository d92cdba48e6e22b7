package dev.spca.cli.internal;

import dev.spca.cli.internal.local.StateFolder;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Claims the folder of --output for one command, so that no two write it at once. */
public final class OutputFolder implements Closeable {
  private static final String LOCK = ".spca-lock";

  private final @Nullable Path lockFile;
  private final @Nullable FileChannel lock;

  private OutputFolder(@Nullable Path lockFile, @Nullable FileChannel lock) {
    this.lockFile = lockFile;
    this.lock = lock;
  }

  /**
   * Throws {@link InvalidInputException} if the folder is in use, or its records would replace an
   * input.
   *
   * @param folder null if the command has none
   */
  public static OutputFolder claim(@Nullable Path folder, List<String> inputs) throws IOException {
    if (folder == null) {
      return new OutputFolder(null, null);
    }
    for (Channel channel : Channel.values()) {
      Locations.requireApart("--output", channel.file(folder).toString(), inputs);
    }
    try {
      Path file = Files.createDirectories(folder).resolve(LOCK);
      FileChannel lock =
          FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      // Its last holder deletes it before letting go, so a lock on a file that has gone is void.
      if (!StateFolder.tryLock(lock) || !Files.exists(file)) {
        lock.close();
        throw new InvalidInputException(
            "--output "
                + folder
                + " is in use by another spca; wait for that one, or give another folder");
      }
      return new OutputFolder(file, lock);
    } catch (FileSystemException e) {
      throw new InvalidInputException(
          "cannot write to --output " + folder + ": " + Locations.why(e), e);
    }
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      if (lockFile != null) {
        Files.deleteIfExists(lockFile);
      }
    }
  }
}
