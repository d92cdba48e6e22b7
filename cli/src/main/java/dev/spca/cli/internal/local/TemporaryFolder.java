package dev.spca.cli.internal.local;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.util.FileUtils;

/** A new folder that goes, with all that is in it, on closing. */
public final class TemporaryFolder implements Closeable {
  private static final String PREFIX = "spca-tmp-";
  private static final Set<Path> OPEN = ConcurrentHashMap.newKeySet();

  private final Path path;

  private TemporaryFolder(Path path) {
    this.path = path;
    OPEN.add(path);
  }

  public static TemporaryFolder create() throws IOException {
    return new TemporaryFolder(Files.createTempDirectory(PREFIX));
  }

  /** In a folder that this process has locked, where it clears away what a killed one left. */
  static TemporaryFolder in(Path locked) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(locked)) {
      for (Path entry : entries) {
        if (entry.getFileName().toString().matches(PREFIX + "\\d{8,20}")
            && Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
          FileUtils.deleteDirectory(entry.toFile());
        }
      }
    }
    return new TemporaryFolder(Files.createTempDirectory(locked, PREFIX));
  }

  /** For a process that ends without closing them. */
  public static void deleteAll() {
    OPEN.forEach(path -> FileUtils.deleteDirectoryQuietly(path.toFile()));
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    FileUtils.deleteDirectory(path.toFile());
    OPEN.remove(path);
  }
}
