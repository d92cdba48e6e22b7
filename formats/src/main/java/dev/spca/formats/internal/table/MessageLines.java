package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.LinkedHashMap;
import java.util.Map;

/** The first lines of a file that has a message on each, for a look before any flag applies. */
public final class MessageLines {
  private MessageLines() {}

  /** Up to so many lines in UTF-8, by their numbers; none if the file has another format. */
  public static Map<Long, byte[]> first(
      InputStream in, String name, TableOptions options, int count) throws IOException {
    Map<Long, byte[]> first = new LinkedHashMap<>();
    PushbackInputStream raw = new PushbackInputStream(in, Decoding.SIGNATURE_BYTES + 1);
    if (ParquetTable.recognises(raw)) {
      return first;
    }
    TableFile input = new TableFile(name, Storage.NONE, options, notice -> {});
    try (InputStream text = Decoding.toUtf8(raw, input)) {
      Lines lines = new Lines(text, options.samples().maxSampleBytes());
      lines.skipTo(options.overrides().skipLines() + 1L);
      if (!lines.head(1).content().isEmpty() && MessageTable.recognises(lines, input)) {
        lines
            .head(count)
            .content()
            .forEach(line -> first.put(line.number(), line.text().getBytes(UTF_8)));
      }
    }
    return first;
  }
}
