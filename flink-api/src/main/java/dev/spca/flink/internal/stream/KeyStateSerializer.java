package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.KeyState;
import dev.spca.engine.internal.KeyStateLayout;
import dev.spca.flink.internal.runtime.Serializer;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** A key's state, as {@link KeyStateLayout} draws it. Savepoints name this class. */
public final class KeyStateSerializer extends Serializer<KeyState> {
  private static final long serialVersionUID = 1L;

  @Override
  public void serialize(KeyState state, DataOutputView target) throws IOException {
    KeyStateLayout.write(state, target);
  }

  @Override
  public KeyState deserialize(DataInputView source) throws IOException {
    return KeyStateLayout.read(source);
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public KeyState copy(KeyState state) {
    return state.copy();
  }
}
