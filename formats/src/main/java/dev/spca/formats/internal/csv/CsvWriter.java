package dev.spca.formats.internal.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;

/** Writes UTF-8 CSV as in RFC 4180, in which no text can become a spreadsheet's formula. */
final class CsvWriter {
  private static final CsvFactory CSV =
      CsvFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private final CsvGenerator out;

  /** The stream stays its owner's to close. */
  CsvWriter(OutputStream stream, List<String> header) throws IOException {
    out = CSV.createGenerator(new OutputStreamWriter(stream, UTF_8));
    startRow();
    for (String name : header) {
      text(name);
    }
    endRow();
  }

  void startRow() throws IOException {
    out.writeStartArray();
  }

  void text(String text) throws IOException {
    out.writeString(Formulas.escape(text));
  }

  /** A cell of the user's, which may hold text or a number. */
  void textOrNumber(String cell) throws IOException {
    out.writeString(Formulas.escapeUnlessNumber(cell));
  }

  void count(long count) throws IOException {
    out.writeNumber(count);
  }

  /** With as many digits as give the same double back. */
  void number(double number) throws IOException {
    out.writeNumber(number);
  }

  void endRow() throws IOException {
    out.writeEndArray();
  }

  void flush() throws IOException {
    out.flush();
  }
}
