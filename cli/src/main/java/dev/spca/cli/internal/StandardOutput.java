package dev.spca.cli.internal;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Standard output, with a memory of its first failure, which a {@link java.io.PrintStream} hides.
 */
public final class StandardOutput extends FilterOutputStream {
  private @Nullable IOException failure;

  public StandardOutput() {
    super(new FileOutputStream(FileDescriptor.out));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      failure = failure == null ? e : failure;
      throw e;
    }
  }

  /**
   * Why some output was not written. A reader that has had enough, such as {@code head}, is no
   * failure.
   */
  public Optional<String> failure() {
    return Optional.ofNullable(failure).map(IOException::getMessage).filter(why -> !isPipe());
  }

  /** The message of a broken pipe depends on the locale, but the kind of file does not. */
  private static boolean isPipe() {
    try {
      int kind = (Integer) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & 0xf000;
      return kind == 0x1000 || kind == 0xc000;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }
}
