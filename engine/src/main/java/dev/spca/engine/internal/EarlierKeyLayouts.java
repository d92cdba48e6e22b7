package dev.spca.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.state.StateReader;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.input.Counters;
import dev.spca.formats.internal.input.KeyInput;
import dev.spca.formats.internal.survey.FlagAdvisor;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Reads a key of format version 1 or 2, which are big-endian.
 *
 * <pre>
 * version 1 = processor[] · source · numbers
 * version 2 = −2:int32 · processor[] · source[] · numbers · loadings · rowTime:int64 ·
 *             saidIgnored:int8 · inputBytes:int64 · (1:int32 · assembler)[], empty for none ·
 *             advisor · hasCounters:int8 · counters
 * numbers   = sequence · lastSeen · waitingSince · timer · mismatches, each int64
 * loadings  = columns:int32 · float64…, a column of each component; no columns for none
 * </pre>
 *
 * <p>Version 1 has no number of its own, but begins with a length, which is never negative. Its
 * {@code lastSeen} is a time since the epoch, which the engine takes for "just now". The source of
 * the features is in words: as Flink writes a string in version 1, and as UTF-8 in version 2.
 */
final class EarlierKeyLayouts {
  private static final String FIRST_SAMPLE = "its first sample, ";
  private static final int ADVISOR_BYTES_A_FEATURE = 26;

  private EarlierKeyLayouts() {}

  /** Reads what follows the {@code first} integer. */
  static KeyState read(int first, DataInput in) throws IOException {
    boolean version1 = first >= 0;
    KeyState state = new KeyState();
    state.processor =
        RowProcessor.fromBytes(KeyStateLayout.readBytes(version1 ? first : in.readInt(), in));
    state.source = source(version1 ? readVersion1Text(in) : new String(readBytes(in), UTF_8));
    state.sequence = in.readLong();
    state.lastSeen = in.readLong();
    state.waitingSince = in.readLong();
    state.timer = in.readLong();
    state.mismatches = in.readLong();
    if (version1) {
      state.input = KeyInput.migrated(state.processor.features(), null, null, new FlagAdvisor());
    } else {
      readVersion2(state, in);
    }
    return state;
  }

  private static void readVersion2(KeyState state, DataInput in) throws IOException {
    List<String> features = state.processor.features();
    Matrix loadings = Matrix.zeros(features.size(), in.readInt());
    for (int i = 0; i < loadings.data().length; i++) {
      loadings.data()[i] = in.readDouble();
    }
    state.provisionalLoadings = loadings.columns() == 0 ? null : loadings;
    state.rowTime = in.readLong();
    state.saidIgnored = in.readBoolean();
    state.inputBytes = in.readLong();
    byte[] rows = readBytes(in);
    RowAssembler assembler =
        rows.length == 0
            ? null
            : RowAssembler.readFrom(
                StateReader.ofFormat2(Arrays.copyOfRange(rows, Integer.BYTES, rows.length)));
    FlagAdvisor advisor = FlagAdvisor.readFrom(takeList(2, ADVISOR_BYTES_A_FEATURE, false, in));
    Counters counters =
        in.readBoolean() ? Counters.readFrom(takeList(Long.BYTES, 2 * Long.BYTES, true, in)) : null;
    state.input = KeyInput.migrated(features, assembler, counters, advisor);
  }

  /**
   * Takes a part that has no length: some bytes, a count, and entries that may begin with a name.
   */
  private static StateReader takeList(int headBytes, int entryBytes, boolean named, DataInput in)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutput out = new DataOutputStream(bytes);
    out.write(KeyStateLayout.readBytes(headBytes, in));
    int count = in.readInt();
    out.writeInt(count);
    for (int i = 0; i < count; i++) {
      if (named) {
        byte[] name = readBytes(in);
        out.writeInt(name.length);
        out.write(name);
      }
      out.write(KeyStateLayout.readBytes(entryBytes, in));
    }
    return StateReader.ofFormat2(bytes.toByteArray());
  }

  private static FeatureSource source(String words) {
    return switch (words) {
      case "" -> FeatureSource.of(FeatureSource.Kind.NONE);
      case "--columns" -> FeatureSource.of(FeatureSource.Kind.COLUMNS);
      case "--start-from" -> FeatureSource.of(FeatureSource.Kind.STARTING_MODEL);
      default ->
          new FeatureSource(
              FeatureSource.Kind.FIRST_SAMPLE, words.substring(FIRST_SAMPLE.length()));
    };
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

  private static byte[] readBytes(DataInput in) throws IOException {
    return KeyStateLayout.readBytes(in.readInt(), in);
  }
}
