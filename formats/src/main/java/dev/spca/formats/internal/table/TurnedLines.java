package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lines that grow side by side, and are then read one after another as UTF-8. What does not fit in
 * memory goes to a temporary file, a stretch of all the lines at a time.
 */
final class TurnedLines extends Decoding.Blocks {
  private static final long MEMORY = 16 << 20;

  private final StringBuilder[] lines;

  /** For each stretch in the file, where each line's part begins, and where the last ends. */
  private final List<long[]> stretches = new ArrayList<>();

  private @Nullable FileChannel file;
  private long held;
  private int next;
  private ByteBuffer ready = ByteBuffer.allocate(0);

  TurnedLines(int count) {
    lines = Stream.generate(StringBuilder::new).limit(count).toArray(StringBuilder[]::new);
  }

  void append(int line, String text) throws IOException {
    lines[line].append(text);
    held += text.length();
    if (held > Math.max(MEMORY, 64L * lines.length)) {
      spill();
    }
  }

  private void spill() throws IOException {
    if (file == null) {
      file =
          FileChannel.open(
              Files.createTempFile("spca-transposed", null),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    long[] starts = new long[lines.length + 1];
    starts[0] = file.position();
    OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16);
    for (int j = 0; j < lines.length; j++) {
      byte[] part = lines[j].toString().getBytes(UTF_8);
      out.write(part);
      starts[j + 1] = starts[j] + part.length;
      lines[j].setLength(0);
    }
    out.flush();
    stretches.add(starts);
    held = 0;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (!ready.hasRemaining()) {
      if (next == lines.length) {
        close();
        return -1;
      }
      ready = whole(next++);
    }
    int count = Math.min(length, ready.remaining());
    ready.get(into, offset, count);
    return count;
  }

  private ByteBuffer whole(int line) throws IOException {
    byte[] end = (lines[line] + "\n").getBytes(UTF_8);
    long stored = stretches.stream().mapToLong(starts -> starts[line + 1] - starts[line]).sum();
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(stored + end.length));
    for (long[] starts : stretches) {
      int from = bytes.position();
      bytes.limit(from + (int) (starts[line + 1] - starts[line]));
      while (bytes.hasRemaining()) {
        if (requireNonNull(file).read(bytes, starts[line] + bytes.position() - from) < 0) {
          throw new EOFException("the temporary file was cut short");
        }
      }
    }
    return bytes.limit(bytes.capacity()).put(end).flip();
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
