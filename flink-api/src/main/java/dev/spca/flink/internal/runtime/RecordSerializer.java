package dev.spca.flink.internal.runtime;

import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import java.io.IOException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;

/**
 * {@code json[]}, which names its own schema and version. Users may keep records in their state, so
 * savepoints name this class.
 */
public final class RecordSerializer<R extends OutputRecord> extends Serializer<R> {
  private static final long serialVersionUID = 1L;

  public static <R extends OutputRecord> TypeInformation<R> typeOf(Class<R> kind) {
    return new RecordSerializer<R>().describing(kind);
  }

  @Override
  public void serialize(R record, DataOutputView target) throws IOException {
    writeBytes(Records.toJson(record), target);
  }

  @Override
  @SuppressWarnings("unchecked") // it reads only what it wrote
  public R deserialize(DataInputView source) throws IOException {
    return (R) Records.parse(readBytes(source));
  }
}
