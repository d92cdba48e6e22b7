package dev.spca.cli.internal.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.Replacement;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Lines of text, to a file or to standard output. */
sealed class LineOutput implements Closeable permits CsvOutput {
  private final @Nullable Replacement file;
  private final OutputStream out;

  LineOutput(@Nullable Path path) throws IOException {
    file = path == null || path.toString().equals("-") ? null : Replacement.of(path);
    out = file == null ? System.out : file.out();
  }

  final void write(String line) throws IOException {
    out.write((line + "\n").getBytes(UTF_8));
  }

  /** False once standard output's reader, such as {@code head}, has gone. */
  final boolean isWanted() {
    return file != null || !System.out.checkError();
  }

  final void commit() throws IOException {
    out.flush();
    if (file != null) {
      file.commit();
    }
  }

  @Override
  public final void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
