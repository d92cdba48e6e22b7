package dev.spca.flink.internal.topic;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplit;
import org.apache.flink.connector.kafka.source.split.KafkaPartitionSplitSerializer;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/**
 * The next offset to read in a partition, and the id of the topic that it belongs to. A split of
 * the connector's own class is one whose topic id is not known yet.
 */
final class Position extends KafkaPartitionSplit {
  private final Uuid topicId;

  Position(TopicPartition partition, long offset, Uuid topicId) {
    super(partition, offset);
    this.topicId = topicId;
  }

  Uuid topicId() {
    return topicId;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Position that && super.equals(that) && topicId.equals(that.topicId);
  }

  @Override
  public int hashCode() {
    return Objects.hash(super.hashCode(), topicId);
  }

  /**
   *
   *
   * <pre>
   * version 0     the connector's split, in version 0 of its layout
   * version 1001  hasTopicId:int8 · [topicId:int128] · the same
   * </pre>
   */
  static final class Format implements SimpleVersionedSerializer<KafkaPartitionSplit> {
    private static final int CONNECTOR_VERSION = 0;
    private static final int VERSION = 1001;

    private final KafkaPartitionSplitSerializer connector = new KafkaPartitionSplitSerializer();

    @Override
    public int getVersion() {
      return VERSION;
    }

    @Override
    public byte[] serialize(KafkaPartitionSplit split) throws IOException {
      byte[] plain = connector.serialize(split);
      if (split instanceof Position position) {
        return ByteBuffer.allocate(1 + 2 * Long.BYTES + plain.length)
            .put((byte) 1)
            .putLong(position.topicId.getMostSignificantBits())
            .putLong(position.topicId.getLeastSignificantBits())
            .put(plain)
            .array();
      }
      return ByteBuffer.allocate(1 + plain.length).put((byte) 0).put(plain).array();
    }

    @Override
    public KafkaPartitionSplit deserialize(int version, byte[] bytes) throws IOException {
      if (version == CONNECTOR_VERSION) {
        return connector.deserialize(version, bytes);
      }
      if (version != VERSION) {
        throw new IOException(
            "expected offsets of format version %d, found %d; they were written by a later release"
                .formatted(VERSION, version));
      }
      ByteBuffer in = ByteBuffer.wrap(bytes);
      Uuid topicId = in.get() == 0 ? null : new Uuid(in.getLong(), in.getLong());
      byte[] plain = new byte[in.remaining()];
      in.get(plain);
      KafkaPartitionSplit split = connector.deserialize(CONNECTOR_VERSION, plain);
      return topicId == null
          ? split
          : new Position(split.getTopicPartition(), split.getStartingOffset(), topicId);
    }
  }
}
