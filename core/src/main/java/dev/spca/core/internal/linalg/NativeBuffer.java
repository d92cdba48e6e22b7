package dev.spca.core.internal.linalg;

import java.lang.ref.Cleaner;
import java.nio.DoubleBuffer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Pointer;

/** Off-heap doubles that BLAS reads in place. One thread may write, or several may read. */
final class NativeBuffer implements AutoCloseable {
  /** Frees the buffers of threads that have ended. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final DoublePointer pointer;
  private final DoubleBuffer view;
  private final Cleaner.Cleanable release;

  NativeBuffer(int capacity) {
    Blas.load();
    int length = Math.max(capacity, 1);
    Pointer memory = Pointer.malloc((long) Double.BYTES * length);
    if (memory == null) {
      throw new OutOfMemoryError("no native memory for " + length + " numbers");
    }
    release = CLEANER.register(this, () -> Pointer.free(memory));
    pointer = new DoublePointer(memory).capacity(length).limit(length);
    view = pointer.asBuffer();
  }

  int capacity() {
    return view.capacity();
  }

  DoublePointer pointer() {
    return pointer;
  }

  /** A pointer to the element at {@code offset}. */
  DoublePointer pointer(int offset) {
    return offset == 0 ? pointer : new DoublePointer(pointer).position(offset);
  }

  void write(double[] values, int length) {
    view.put(0, values, 0, length);
  }

  void write(int offset, double[] values, int from, int length) {
    view.put(offset, values, from, length);
  }

  void read(int offset, double[] into, int length) {
    read(offset, into, 0, length);
  }

  void read(int offset, double[] into, int at, int length) {
    view.get(offset, into, at, length);
  }

  @Override
  public void close() {
    release.clean();
  }
}
