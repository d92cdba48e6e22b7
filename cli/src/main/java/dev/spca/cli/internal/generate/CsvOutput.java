package dev.spca.cli.internal.generate;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A CSV of numbers and plain labels. */
final class CsvOutput extends LineOutput {
  /** Enough for every double to be read back exactly. */
  static final int ALL_DIGITS = 17;

  private final MathContext digits;

  CsvOutput(@Nullable Path path, List<String> header, int digits) throws IOException {
    super(path);
    this.digits = new MathContext(digits);
    write(String.join(",", header));
  }

  void write(List<String> labels, double[] values) throws IOException {
    StringJoiner line = new StringJoiner(",");
    labels.forEach(line::add);
    for (double value : values) {
      String exact = NumberOutput.toString(value, true);
      boolean rounds = digits.getPrecision() < ALL_DIGITS;
      line.add(rounds ? new BigDecimal(exact, digits).toString() : exact);
    }
    write(line.toString());
  }
}
