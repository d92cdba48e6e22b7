package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.flink.internal.runtime.Serializer;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * A message on its way round the loop.
 *
 * @param round counted from 0
 * @param from a site; in the reduce, a node of the tree's level; or {@link #CENTRE}
 * @param to the site that it is for, where that matters
 * @param bytes how many bytes the sites sent to make it
 */
public record RoundMessage(long round, int from, int to, long bytes, Message message) {
  static final int CENTRE = -1;

  /** Tells the head that the fit is over. */
  static final RoundMessage END = broadcast(-1, Message.EMPTY);

  static final TypeInformation<RoundMessage> TYPE = new Wire().describing(RoundMessage.class);

  static RoundMessage broadcast(long round, Message message) {
    return new RoundMessage(round, CENTRE, 0, 0, message);
  }

  /** {@code round:int64 · from:int32 · to:int32 · bytes:int64 · length:int64 · message} */
  public static final class Wire extends Serializer<RoundMessage> {
    private static final long serialVersionUID = 1L;

    @Override
    public void serialize(RoundMessage message, DataOutputView target) throws IOException {
      target.writeLong(message.round);
      target.writeInt(message.from);
      target.writeInt(message.to);
      target.writeLong(message.bytes);
      target.writeLong(message.message.bytes());
      message.message.writeTo(target);
    }

    @Override
    public RoundMessage deserialize(DataInputView source) throws IOException {
      return new RoundMessage(
          source.readLong(),
          source.readInt(),
          source.readInt(),
          source.readLong(),
          Message.readFrom(source, source.readLong()));
    }
  }
}
