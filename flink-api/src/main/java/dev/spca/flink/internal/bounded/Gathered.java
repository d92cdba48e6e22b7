package dev.spca.flink.internal.bounded;

import dev.spca.flink.internal.runtime.Serializer;
import java.io.IOException;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * What is known of a key's rows without reading them.
 *
 * @param time the latest of their timestamps, or {@code Sample.NO_TIME}
 */
public record Gathered(int width, long rows, long time) {
  /** An array's header, and the reference to it. */
  private static final int BYTES_PER_ROW = 24;

  Gathered plusRow(long rowTime) {
    return new Gathered(width, rows + 1, Math.max(time, rowTime));
  }

  long bytes() {
    return rows * (BYTES_PER_ROW + (long) Double.BYTES * width);
  }

  /** {@code width:int32 · rows:int64 · time:int64}. Savepoints name this class. */
  public static final class Layout extends Serializer<Gathered> {
    private static final long serialVersionUID = 1L;

    @Override
    public void serialize(Gathered gathered, DataOutputView target) throws IOException {
      target.writeInt(gathered.width);
      target.writeLong(gathered.rows);
      target.writeLong(gathered.time);
    }

    @Override
    public Gathered deserialize(DataInputView source) throws IOException {
      return new Gathered(source.readInt(), source.readLong(), source.readLong());
    }
  }
}
