package dev.spca.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.sample.Counters;
import dev.spca.formats.internal.sample.FlagAdvisor;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Objects;

/**
 * The stored form of a {@link KeyState}, big-endian.
 *
 * <pre>
 * version 1 = processor[] · fixedBy · counters
 * version 2 = −2:int32 · processor[] · fixedBy[] · counters · loadings · rowTime:int64 ·
 *             saidIgnored:int8 · assemblyBytes:int64 · assembler[], empty for none ·
 *             advisor · hasCounters:int8 · their last values, if so
 * counters  = sequence · lastSeen · waitingSince · timer · mismatches, each int64
 * loadings  = columns:int32 · float64…, a column of each component; no columns for none
 * x[]       = length:int32 · bytes
 * </pre>
 *
 * <p>Version 1 has no number of its own, but begins with a length, which is never negative. It
 * holds {@code fixedBy} as Flink writes a string; version 2 holds it as UTF-8. Its {@code lastSeen}
 * is a time since the epoch, which the engine takes for "just now".
 */
public final class KeyStateLayout {
  private static final int VERSION = 2;

  private KeyStateLayout() {}

  public static void write(KeyState state, DataOutput out) throws IOException {
    out.writeInt(-VERSION);
    writeBytes(state.processor.toBytes(), out);
    writeBytes(state.fixedBy.getBytes(UTF_8), out);
    for (long counter :
        new long[] {
          state.sequence, state.lastSeen, state.waitingSince, state.timer, state.mismatches
        }) {
      out.writeLong(counter);
    }
    Matrix loadings = Objects.requireNonNullElse(state.provisionalLoadings, Matrix.zeros(0, 0));
    out.writeInt(loadings.columns());
    for (double loading : loadings.data()) {
      out.writeDouble(loading);
    }
    out.writeLong(state.rowTime);
    out.writeBoolean(state.saidIgnored);
    out.writeLong(state.assemblyBytes);
    writeBytes(state.assembler == null ? new byte[0] : state.assembler.toBytes(), out);
    state.advisor.writeTo(out);
    out.writeBoolean(state.counters != null);
    if (state.counters != null) {
      state.counters.writeTo(out);
    }
  }

  public static KeyState read(DataInput in) throws IOException {
    int first = in.readInt();
    if (first < -VERSION) {
      throw new InvalidInputException(
          "expected a key of format version %d or lower, found %d; it was written by a later release"
              .formatted(VERSION, -first));
    }
    boolean version1 = first >= 0;
    KeyState state =
        new KeyState(
            RowProcessor.fromBytes(readBytes(version1 ? first : in.readInt(), in)),
            version1 ? readVersion1Text(in) : new String(readBytes(in.readInt(), in), UTF_8));
    state.sequence = in.readLong();
    state.lastSeen = in.readLong();
    state.waitingSince = in.readLong();
    state.timer = in.readLong();
    state.mismatches = in.readLong();
    Matrix loadings = Matrix.zeros(state.processor.features().size(), version1 ? 0 : in.readInt());
    for (int i = 0; i < loadings.data().length; i++) {
      loadings.data()[i] = in.readDouble();
    }
    state.provisionalLoadings = loadings.columns() == 0 ? null : loadings;
    if (!version1) {
      state.rowTime = in.readLong();
      state.saidIgnored = in.readBoolean();
      state.assemblyBytes = in.readLong();
      byte[] assembler = readBytes(in.readInt(), in);
      state.assembler = assembler.length == 0 ? null : RowAssembler.fromBytes(assembler);
      state.advisor = FlagAdvisor.readFrom(in);
      state.counters = in.readBoolean() ? Counters.readFrom(in) : null;
    }
    return state;
  }

  /** The length plus one, then each UTF-16 unit; all in groups of seven bits, the lowest first. */
  private static String readVersion1Text(DataInput in) throws IOException {
    char[] text = new char[readVarInt(in) - 1];
    for (int i = 0; i < text.length; i++) {
      text[i] = (char) readVarInt(in);
    }
    return new String(text);
  }

  private static int readVarInt(DataInput in) throws IOException {
    int next = in.readUnsignedByte();
    return next < 0x80 ? next : (next & 0x7f) | (readVarInt(in) << 7);
  }

  private static void writeBytes(byte[] bytes, DataOutput out) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static byte[] readBytes(int length, DataInput in) throws IOException {
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return bytes;
  }
}
