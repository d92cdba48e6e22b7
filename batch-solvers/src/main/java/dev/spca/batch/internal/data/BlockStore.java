package dev.spca.batch.internal.data;

import dev.spca.core.InvalidInputException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * Keeps blocks of numbers for one thread: the first on the heap, and the rest in a temporary file.
 * Only its owner may read that file, and it has no name once it is open, so it goes even if the
 * process is killed.
 */
public final class BlockStore implements Closeable {
  private static final long DEFAULT_HEAP_BYTES = 32 << 20;

  /** A block that was stored. */
  @FunctionalInterface
  interface Block {
    /** Its numbers, which the caller must not change. */
    double[] read();
  }

  private final Path folder;
  private long heapBytesLeft;
  private @Nullable FileChannel file;
  private ByteBuffer buffer = ByteBuffer.allocate(0);
  private long fileBytes;

  BlockStore(long heapBytes, Path folder) {
    heapBytesLeft = heapBytes;
    this.folder = folder;
  }

  /** A store for rows that may not fit on the heap. */
  public static BlockStore bounded() {
    return new BlockStore(DEFAULT_HEAP_BYTES, Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** A store that writes no file, and so need not be closed. */
  static BlockStore onHeap() {
    return new BlockStore(Long.MAX_VALUE, Path.of(""));
  }

  /** Takes the array over. */
  Block add(double[] numbers) {
    int length = numbers.length;
    if ((long) Double.BYTES * length <= heapBytesLeft) {
      heapBytesLeft -= (long) Double.BYTES * length;
      return () -> numbers;
    }
    long position = fileBytes;
    ByteBuffer bytes = buffer(length);
    bytes.asDoubleBuffer().put(numbers);
    try {
      while (bytes.hasRemaining()) {
        fileBytes += file().write(bytes, fileBytes);
      }
    } catch (ClosedChannelException e) {
      throw new UncheckedIOException(e);
    } catch (IOException e) {
      throw new InvalidInputException(
          "cannot keep the rows in the temporary folder %s (%s); they take 8 bytes a value, so make room there, or name another folder with the Java option -Djava.io.tmpdir"
              .formatted(folder, e.getMessage()),
          e);
    }
    return () -> read(position, length);
  }

  private double[] read(long position, int length) {
    ByteBuffer bytes = buffer(length);
    try {
      while (bytes.hasRemaining()) {
        if (file().read(bytes, position + bytes.position()) < 0) {
          throw new EOFException("the temporary file of the rows has been cut short");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    double[] numbers = new double[length];
    bytes.flip().asDoubleBuffer().get(numbers);
    return numbers;
  }

  private ByteBuffer buffer(int numbers) {
    int bytes = Double.BYTES * numbers;
    if (buffer.capacity() < bytes) {
      buffer = ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
    }
    return buffer.clear().limit(bytes);
  }

  private FileChannel file() throws IOException {
    if (file == null) {
      file =
          FileChannel.open(
              Files.createTempFile(folder, "spca-rows-", ""),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return file;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
