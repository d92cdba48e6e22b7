package dev.spca.engine.internal;

import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.input.KeyInput;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/**
 * The stored form of a {@link KeyState}. Earlier formats are for {@link EarlierKeyLayouts}.
 *
 * <pre>
 * −version:int32 · processor[] · sections[]
 * x[] = length:int32 · bytes, with the integers big-endian
 * </pre>
 */
public final class KeyStateLayout {
  private static final Section KEY = new Section("key", 3);
  private static final Section PROVISIONAL = new Section("provisional loadings", 3);

  private KeyStateLayout() {}

  public static void write(KeyState state, DataOutput out) throws IOException {
    out.writeInt(-StateWriter.VERSION);
    for (byte[] part : List.of(state.processor.toBytes(), sections(state).finish())) {
      out.writeInt(part.length);
      out.write(part);
    }
  }

  public static KeyState read(DataInput in) throws IOException {
    int first = in.readInt();
    if (first >= -2) {
      return EarlierKeyLayouts.read(first, in);
    }
    StateReader.requireKnown("a key", -first, StateWriter.VERSION);
    return read(
        RowProcessor.fromBytes(readBytes(in.readInt(), in)),
        new StateReader(readBytes(in.readInt(), in)));
  }

  /** All but the processor. */
  static StateWriter sections(KeyState state) {
    StateWriter out = new StateWriter(state.input.bytes() / 2);
    out.section(KEY, part -> writeFields(state, part));
    out.optionalSection(
        PROVISIONAL, state.provisionalLoadings, (loadings, part) -> part.matrix(loadings));
    out.optionalSection(KeyShape.SECTION, state.shape, KeyShape::writeTo);
    out.optionalSection(Pause.SECTION, state.pause, Pause::writeTo);
    state.input.writeTo(out);
    return out;
  }

  static KeyState read(RowProcessor processor, StateReader sections) {
    KeyState state = sections.section(KEY, KeyStateLayout::readFields);
    state.processor = processor;
    state.provisionalLoadings =
        sections.optionalSection(PROVISIONAL, StateReader::matrix).orElse(null);
    state.shape = sections.optionalSection(KeyShape.SECTION, KeyShape::readFrom).orElse(null);
    state.pause = sections.optionalSection(Pause.SECTION, Pause::readFrom).orElse(null);
    state.input = KeyInput.readFrom(sections);
    sections.requireEnd();
    return state;
  }

  private static void writeFields(KeyState state, StateWriter out) {
    out.text(state.source.kind().name()).text(state.source.origin());
    out.count(state.sequence).count(state.lastSeen).count(state.waitingSince).count(state.timer);
    out.count(state.mismatches)
        .count(state.rowTime)
        .flag(state.saidIgnored)
        .flag(state.saidReversed)
        .flag(state.saidOutdated)
        .count(state.inputBytes);
  }

  private static KeyState readFields(StateReader in) {
    KeyState state = new KeyState();
    state.source = new FeatureSource(FeatureSource.Kind.valueOf(in.text()), in.text());
    state.sequence = in.count();
    state.lastSeen = in.count();
    state.waitingSince = in.count();
    state.timer = in.count();
    state.mismatches = in.count();
    state.rowTime = in.count();
    state.saidIgnored = in.flag();
    state.saidReversed = in.flag();
    state.saidOutdated = in.flag();
    state.inputBytes = in.count();
    return state;
  }

  static byte[] readBytes(int length, DataInput in) throws IOException {
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return bytes;
  }
}
