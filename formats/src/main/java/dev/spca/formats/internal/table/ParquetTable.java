package dev.spca.formats.internal.table;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.internal.parquet.ParquetFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Opens a Parquet file as a table. */
final class ParquetTable {
  private static final int MAX_PIPED_BYTES = 512 << 20;

  private ParquetTable() {}

  /** Looks at the first bytes, and leaves them to be read. */
  static boolean recognises(PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(Decoding.SIGNATURE_BYTES + 1);
    in.unread(start);
    // A text's first column may be called PAR1. In Parquet, a control character follows.
    return new String(start, StandardCharsets.ISO_8859_1)
        .matches("(?s)PAR1[\\x00-\\x08\\x0e-\\x1f]");
  }

  static Table open(InputStream in, TableFile input) throws IOException {
    input.isOfFormat("Parquet", false);
    if (input.options().transpose()) {
      throw input.invalid("--transpose does not apply to Parquet");
    }
    Storage storage = input.storage();
    ParquetFile file =
        storage.tail(0) == null
            ? inMemory(in, input)
            : new ParquetFile(in, length -> requireNonNull(storage.tail(length)), input::invalid);
    return TypedTable.open(file.rows(), file.preview(), input);
  }

  /** The layout is at the file's end, which a pipe gives last. */
  private static ParquetFile inMemory(InputStream in, TableFile input) throws IOException {
    byte[] all = in.readNBytes(MAX_PIPED_BYTES);
    if (in.read() >= 0) {
      throw input.invalid("Parquet from a pipe is limited to 512 MiB; give the file's path");
    }
    return new ParquetFile(
        new ByteArrayInputStream(all),
        length -> Arrays.copyOfRange(all, Math.max(0, all.length - length), all.length),
        input::invalid);
  }
}
