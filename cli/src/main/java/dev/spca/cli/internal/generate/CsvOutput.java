package dev.spca.cli.internal.generate;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.spca.cli.internal.Replacement;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A CSV of numbers and plain labels, to a file or to standard output. */
final class CsvOutput implements Closeable {
  /** Enough for every double to be read back exactly. */
  static final int ALL_DIGITS = 17;

  private final @Nullable Replacement file;
  private final OutputStream out;
  private final MathContext digits;
  private final StringBuilder line = new StringBuilder();

  CsvOutput(@Nullable Path path, List<String> header, int digits) throws IOException {
    file = path == null || path.toString().equals("-") ? null : Replacement.of(path);
    out = file == null ? System.out : file.out();
    this.digits = new java.math.MathContext(digits);
    out.write((String.join(",", header) + "\n").getBytes(UTF_8));
  }

  void write(List<String> labels, double[] values) throws IOException {
    line.setLength(0);
    labels.forEach(label -> line.append(label).append(','));
    for (double value : values) {
      String exact = NumberOutput.toString(value, true);
      boolean rounds = digits.getPrecision() < ALL_DIGITS;
      line.append(rounds ? new BigDecimal(exact, digits).toString() : exact).append(',');
    }
    line.setCharAt(line.length() - 1, '\n');
    out.write(line.toString().getBytes(UTF_8));
  }

  /** False once standard output's reader, such as {@code head}, has gone. */
  boolean isWanted() {
    return file != null || !System.out.checkError();
  }

  void commit() throws IOException {
    out.flush();
    if (file != null) {
      file.commit();
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
