package dev.spca.flink.internal.stream;

import dev.spca.core.internal.online.RowProcessor;
import dev.spca.flink.internal.runtime.Serializer;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * {@code processor[] · fixedBy · sequence · lastSeen · waitingSince · timer · mismatches}, the
 * numbers int64.
 */
public final class KeyStateSerializer extends Serializer<KeyState> {
  private static final long serialVersionUID = 1L;

  @Override
  public void serialize(KeyState state, DataOutputView target) throws IOException {
    writeBytes(state.processor.toBytes(), target);
    writeText(state.fixedBy, target);
    target.writeLong(state.sequence);
    target.writeLong(state.lastSeen);
    target.writeLong(state.waitingSince);
    target.writeLong(state.timer);
    target.writeLong(state.mismatches);
  }

  @Override
  public KeyState deserialize(DataInputView source) throws IOException {
    KeyState state = new KeyState(RowProcessor.fromBytes(readBytes(source)), readText(source));
    state.sequence = source.readLong();
    state.lastSeen = source.readLong();
    state.waitingSince = source.readLong();
    state.timer = source.readLong();
    state.mismatches = source.readLong();
    return state;
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public KeyState copy(KeyState state) {
    KeyState copy = new KeyState(state.processor.copy(), state.fixedBy);
    copy.sequence = state.sequence;
    copy.lastSeen = state.lastSeen;
    copy.waitingSince = state.waitingSince;
    copy.timer = state.timer;
    copy.mismatches = state.mismatches;
    return copy;
  }
}
