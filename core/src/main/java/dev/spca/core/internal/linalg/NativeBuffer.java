package dev.spca.core.internal.linalg;

import java.nio.DoubleBuffer;
import org.bytedeco.javacpp.DoublePointer;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.factory.Nd4j;

/** Off-heap doubles that ND4J owns and BLAS reads in place. For one thread at a time. */
final class NativeBuffer implements AutoCloseable {
  private final DataBuffer memory;
  private final DoublePointer pointer;
  private final DoubleBuffer view;

  NativeBuffer(int capacity) {
    Blas.load();
    int length = Math.max(capacity, 1);
    memory = Nd4j.createBuffer(DataType.DOUBLE, length, false);
    pointer = new DoublePointer(memory.addressPointer()).capacity(length).limit(length);
    view = pointer.asBuffer();
  }

  int capacity() {
    return view.capacity();
  }

  DoublePointer pointer() {
    return pointer;
  }

  /** A pointer of its own to the element at {@code offset}. */
  DoublePointer pointer(int offset) {
    return new DoublePointer(pointer).position(offset);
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
    memory.close();
  }
}
