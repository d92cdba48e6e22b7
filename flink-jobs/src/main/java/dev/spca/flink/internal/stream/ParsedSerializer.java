package dev.spca.flink.internal.stream;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.flink.internal.runtime.Serializer;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Samples, rejections and notices between operators; they are never stored.
 *
 * <pre>
 * key · source · partition:int32 · position:int64 · excerpt[] · type:int8
 *   sample:    time:int64 · names[] · values[], as little-endian float64
 *   rejection: cause · reason
 *   notice:    kind · subject · message
 * </pre>
 *
 * <p>Successive samples nearly always have the same names, so the last ones are kept both as a list
 * and as bytes, and neither side converts them again.
 */
public final class ParsedSerializer extends Serializer<Parsed> {
  private static final long serialVersionUID = 1L;
  private static final byte REJECTION = 0;
  private static final byte SAMPLE = 1;
  private static final byte NOTICE = 2;

  static final TypeInformation<Parsed> TYPE = new ParsedSerializer().describing(Parsed.class);

  private transient @Nullable Names last;
  private transient byte @Nullable [] buffer;
  private transient @Nullable String lastSource;

  private record Names(List<String> list, byte[] bytes) {}

  @Override
  public TypeSerializer<Parsed> duplicate() {
    return new ParsedSerializer();
  }

  @Override
  public void serialize(Parsed parsed, DataOutputView target) throws IOException {
    writeText(parsed.key(), target);
    writeText(parsed.origin().source(), target);
    target.writeInt(parsed.origin().partition());
    target.writeLong(parsed.origin().position());
    writeBytes(parsed.excerpt(), target);
    if (parsed instanceof Sample sample) {
      target.writeByte(SAMPLE);
      target.writeLong(sample.time());
      writeBytes(encode(sample.names()), target);
      int length = sample.values().length * Double.BYTES;
      byte[] bytes = buffer(length);
      doubles(bytes).put(sample.values());
      target.writeInt(length);
      target.write(bytes, 0, length);
    } else if (parsed instanceof Rejection rejection) {
      target.writeByte(REJECTION);
      writeText(rejection.cause().name(), target);
      writeText(rejection.reason(), target);
    } else if (parsed instanceof Notice notice) {
      target.writeByte(NOTICE);
      writeText(notice.kind(), target);
      writeText(notice.subject(), target);
      writeText(notice.message(), target);
    }
  }

  @Override
  public Parsed deserialize(DataInputView source) throws IOException {
    String key = readText(source);
    Origin origin = new Origin(shared(readText(source)), source.readInt(), source.readLong());
    byte[] excerpt = readBytes(source);
    byte type = source.readByte();
    if (type == NOTICE) {
      return new Notice(readText(source), readText(source), readText(source), origin);
    }
    if (type == REJECTION) {
      return new Rejection(
          key, RejectionCause.valueOf(readText(source)), readText(source), origin, excerpt);
    }
    long time = source.readLong();
    List<String> names = decode(source);
    int length = source.readInt();
    byte[] bytes = buffer(length);
    source.readFully(bytes, 0, length);
    double[] values = new double[length / Double.BYTES];
    doubles(bytes).get(values);
    return new Sample(key, values, names, origin, excerpt, time);
  }

  /** Rows that wait in memory would otherwise each hold a copy of their topic's name. */
  private String shared(String source) {
    if (lastSource == null || !lastSource.equals(source)) {
      lastSource = source;
    }
    return lastSource;
  }

  private byte[] encode(List<String> names) throws IOException {
    if (last == null || !last.list.equals(names)) {
      DataOutputSerializer out = new DataOutputSerializer(256);
      for (String name : names) {
        writeText(name, out);
      }
      last = new Names(names, out.getCopyOfBuffer());
    }
    return last.bytes;
  }

  private List<String> decode(DataInputView source) throws IOException {
    int length = source.readInt();
    byte[] bytes = buffer(length);
    source.readFully(bytes, 0, length);
    if (last == null || !Arrays.equals(last.bytes, 0, last.bytes.length, bytes, 0, length)) {
      List<String> names = new ArrayList<>();
      for (DataInputDeserializer in = new DataInputDeserializer(bytes, 0, length);
          in.available() > 0; ) {
        names.add(readText(in));
      }
      last = new Names(FeatureNames.shared(names), Arrays.copyOf(bytes, length));
    }
    return last.list;
  }

  private byte[] buffer(int length) {
    if (buffer == null || buffer.length < length) {
      buffer = new byte[length];
    }
    return buffer;
  }

  private static DoubleBuffer doubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }
}
