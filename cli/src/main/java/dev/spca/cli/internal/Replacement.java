package dev.spca.cli.internal;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** A file being written beside its place, so that a failure leaves the old one as it was. */
public final class Replacement implements Closeable {
  private final Path target;
  private final Path written;
  private final OutputStream out;

  private Replacement(Path target, Path written) throws IOException {
    this.target = target;
    this.written = written;
    out = new BufferedOutputStream(Files.newOutputStream(written), 1 << 16);
  }

  /** Creates the file's folder if need be. A pipe or a device is written directly. */
  public static Replacement of(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(file + " is a folder; give the name of a file");
    }
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      return new Replacement(file, file);
    }
    Path target = Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
    Path folder = Files.createDirectories(requireNonNull(target.getParent()));
    Path part =
        folder.resolve("." + target.getFileName() + "." + ProcessHandle.current().pid() + ".part");
    part.toFile().deleteOnExit();
    return new Replacement(target, part);
  }

  public OutputStream out() {
    return out;
  }

  /** Puts what was written in the file's place. */
  public void commit() throws IOException {
    out.close();
    if (!written.equals(target)) {
      Files.move(written, target, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      out.close();
    } finally {
      if (!written.equals(target)) {
        Files.deleteIfExists(written);
      }
    }
  }
}
