package dev.spca.flink.internal.online;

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
 * key · heading[] · partition:int32 · position:int64 · excerpt[] · type:int8
 *   sample:    time:int64 · values[], as little-endian float64
 *   rejection: cause · reason
 *   notice:    kind · subject · message
 * </pre>
 *
 * <p>The heading is the source and then a sample's names. Successive samples nearly always have the
 * same, so the last one is kept both as texts and as bytes, and neither side converts it again.
 */
public final class ParsedSerializer extends Serializer<Parsed> {
  private static final long serialVersionUID = 1L;
  private static final byte REJECTION = 0;
  private static final byte SAMPLE = 1;
  private static final byte NOTICE = 2;

  static final TypeInformation<Parsed> TYPE = new ParsedSerializer().describing(Parsed.class);

  private transient @Nullable Heading last;
  private transient @Nullable Buffer buffer;

  private record Heading(String source, List<String> names, byte[] bytes) {}

  private record Buffer(byte[] bytes, DoubleBuffer doubles) {}

  @Override
  public TypeSerializer<Parsed> duplicate() {
    return new ParsedSerializer();
  }

  @Override
  public void serialize(Parsed parsed, DataOutputView target) throws IOException {
    writeText(parsed.key(), target);
    writeBytes(
        encode(
            parsed.origin().source(), parsed instanceof Sample sample ? sample.names() : List.of()),
        target);
    target.writeInt(parsed.origin().partition());
    target.writeLong(parsed.origin().position());
    writeBytes(parsed.excerpt(), target);
    if (parsed instanceof Sample sample) {
      target.writeByte(SAMPLE);
      target.writeLong(sample.time());

      int length = sample.values().length * Double.BYTES;
      Buffer values = buffer(length);
      values.doubles.put(0, sample.values());
      target.writeInt(length);
      target.write(values.bytes, 0, length);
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
    Heading heading = decode(source);
    Origin origin = new Origin(heading.source, source.readInt(), source.readLong());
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
    int length = source.readInt();
    Buffer read = buffer(length);
    source.readFully(read.bytes, 0, length);
    double[] values = new double[length / Double.BYTES];
    read.doubles.get(0, values);
    return new Sample(key, values, heading.names, origin, excerpt, time);
  }

  private byte[] encode(String source, List<String> names) throws IOException {
    if (last == null || !last.source.equals(source) || !last.names.equals(names)) {
      DataOutputSerializer out = new DataOutputSerializer(256);
      writeText(source, out);
      for (String name : names) {
        writeText(name, out);
      }
      last = new Heading(source, names, out.getCopyOfBuffer());
    }
    return last.bytes;
  }

  private Heading decode(DataInputView input) throws IOException {
    int length = input.readInt();
    byte[] bytes = buffer(length).bytes;
    input.readFully(bytes, 0, length);
    if (last == null || !Arrays.equals(last.bytes, 0, last.bytes.length, bytes, 0, length)) {
      DataInputDeserializer in = new DataInputDeserializer(bytes, 0, length);
      String source = readText(in);
      List<String> names = new ArrayList<>();
      while (in.available() > 0) {
        names.add(readText(in));
      }
      // Rows that wait in memory would otherwise each hold a copy of their topic's name.
      String shared = last != null && last.source.equals(source) ? last.source : source;
      last = new Heading(shared, FeatureNames.shared(names), Arrays.copyOf(bytes, length));
    }
    return last;
  }

  private Buffer buffer(int length) {
    if (buffer == null || buffer.bytes.length < length) {
      byte[] bytes = new byte[length];
      buffer =
          new Buffer(bytes, ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer());
    }
    return buffer;
  }
}
