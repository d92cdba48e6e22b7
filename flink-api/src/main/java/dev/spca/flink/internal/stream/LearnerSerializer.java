package dev.spca.flink.internal.stream;

import dev.spca.core.internal.online.Learner;
import dev.spca.flink.internal.runtime.Serializer;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/** {@code learner[]}, as {@link Learner#toBytes} draws it. */
public final class LearnerSerializer extends Serializer<Learner> {
  private static final long serialVersionUID = 1L;

  @Override
  public void serialize(Learner learner, DataOutputView target) throws IOException {
    writeBytes(learner.toBytes(), target);
  }

  @Override
  public Learner deserialize(DataInputView source) throws IOException {
    return Learner.fromBytes(readBytes(source));
  }

  @Override
  public boolean isImmutableType() {
    return false;
  }

  @Override
  public Learner copy(Learner learner) {
    return learner.copy();
  }
}
