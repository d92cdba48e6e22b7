package dev.spca.flink.internal.job;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceSplit;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.jspecify.annotations.Nullable;

/** A source with one reader and nothing to share out. Its only state is the reader's position. */
public abstract class SingleSource<T>
    implements Source<T, SingleSource.Position, SingleSource.Position> {
  private static final long serialVersionUID = 1L;

  /** How far the reader has come, such as how many records it has emitted. */
  public record Position(long records) implements SourceSplit {
    @Override
    public String splitId() {
      return "position";
    }
  }

  /** A reader that is told no splits, except its own position on a restore. */
  public abstract static class Reader<T> implements SourceReader<T, Position> {
    protected long position;

    @Override
    public final void addSplits(List<Position> restored) {
      restored.forEach(split -> position = split.records());
    }

    @Override
    public final List<Position> snapshotState(long checkpoint) {
      return List.of(new Position(position));
    }

    @Override
    public final void start() {}

    @Override
    public final void notifyNoMoreSplits() {}
  }

  @Override
  public Boundedness getBoundedness() {
    return Boundedness.BOUNDED;
  }

  @Override
  public final SplitEnumerator<Position, Position> createEnumerator(
      SplitEnumeratorContext<Position> context) {
    return new Idle();
  }

  @Override
  public final SplitEnumerator<Position, Position> restoreEnumerator(
      SplitEnumeratorContext<Position> context, Position checkpoint) {
    return new Idle();
  }

  @Override
  public final SimpleVersionedSerializer<Position> getSplitSerializer() {
    return new PositionLayout();
  }

  @Override
  public final SimpleVersionedSerializer<Position> getEnumeratorCheckpointSerializer() {
    return new PositionLayout();
  }

  private static final class Idle implements SplitEnumerator<Position, Position> {
    @Override
    public void start() {}

    @Override
    public void handleSplitRequest(int subtask, @Nullable String host) {}

    @Override
    public void addSplitsBack(List<Position> splits, int subtask) {}

    @Override
    public void addReader(int subtask) {}

    @Override
    public Position snapshotState(long checkpoint) {
      return new Position(0);
    }

    @Override
    public void close() {}
  }

  /** {@code records:int64} */
  private static final class PositionLayout implements SimpleVersionedSerializer<Position> {
    @Override
    public int getVersion() {
      return 1;
    }

    @Override
    public byte[] serialize(Position position) {
      return ByteBuffer.allocate(Long.BYTES).putLong(position.records()).array();
    }

    @Override
    public Position deserialize(int version, byte[] bytes) throws IOException {
      if (version != getVersion()) {
        throw new IOException("expected a position of format version 1, found " + version);
      }
      return new Position(ByteBuffer.wrap(bytes).getLong());
    }
  }
}
