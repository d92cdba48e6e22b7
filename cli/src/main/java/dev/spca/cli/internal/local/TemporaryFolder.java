package dev.spca.cli.internal.local;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.util.FileUtils;

/** A folder that goes, with all that is in it, on closing. */
public record TemporaryFolder(Path path) implements Closeable {
  public static TemporaryFolder create() throws IOException {
    return new TemporaryFolder(Files.createTempDirectory("spca-"));
  }

  /** At a fixed place, where it also clears away what a killed process left. */
  static TemporaryFolder at(Path path) throws IOException {
    delete(path);
    return new TemporaryFolder(Files.createDirectories(path));
  }

  static void delete(Path path) throws IOException {
    FileUtils.deleteDirectory(path.toFile());
  }

  @Override
  public void close() throws IOException {
    delete(path);
  }
}
