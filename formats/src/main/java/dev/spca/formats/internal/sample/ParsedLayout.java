package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The bytes of what has been parsed, on its way between tasks or through a sort. They are never
 * stored in a checkpoint. For one thread at a time.
 *
 * <pre>
 * key · source · partition:int32 · position:int64 · excerpt[] · type:int8
 *   sample:    values[] · names[] · time:int64 · sparse:int8 · paused:int8
 *   raw:       count · (names[] · values[] · cells… · positional:int8 · time:int64 · date)…
 *   rejection: cause · reason
 *   command:   json · task:int32 · tasks:int32
 *   notice:    kind · subject · message
 * </pre>
 *
 * <p>Successive samples nearly always have the same names, so the last ones are kept both as texts
 * and as bytes, and neither side converts them again.
 */
public final class ParsedLayout {
  private static final byte REJECTION = 0;
  private static final byte SAMPLE = 1;
  private static final byte NOTICE = 2;
  private static final byte RAW = 3;
  private static final byte COMMAND = 4;

  private String source = "";
  private List<String> names = List.of();
  private byte[] encodedNames = {};
  private byte[] buffer = {};
  private DoubleBuffer doubles = DoubleBuffer.allocate(0);

  public void write(Parsed parsed, DataOutput out) throws IOException {
    writeText(parsed.key(), out);
    writeText(parsed.origin().source(), out);
    out.writeInt(parsed.origin().partition());
    out.writeLong(parsed.origin().position());
    out.writeInt(parsed.excerpt().length);
    out.write(parsed.excerpt());
    if (parsed instanceof Sample sample) {
      out.writeByte(SAMPLE);
      writeValues(sample.values(), out);
      writeNames(sample.names(), out);
      out.writeLong(sample.time());
      out.writeBoolean(sample.sparse());
      out.writeBoolean(sample.paused());
    } else if (parsed instanceof RawSample raw) {
      out.writeByte(RAW);
      out.writeInt(raw.parts().size());
      for (RawSample.Part part : raw.parts()) {
        writePart(part, out);
      }
    } else if (parsed instanceof Rejection rejection) {
      out.writeByte(REJECTION);
      writeText(rejection.cause().name(), out);
      writeText(rejection.reason(), out);
    } else if (parsed instanceof Command command) {
      out.writeByte(COMMAND);
      writeText(command.toJson(), out);
      out.writeInt(command.task());
      out.writeInt(command.tasks());
    } else if (parsed instanceof Notice notice) {
      out.writeByte(NOTICE);
      writeText(notice.kind(), out);
      writeText(notice.subject(), out);
      writeText(notice.message(), out);
    }
  }

  public Parsed read(DataInput in) throws IOException {
    String key = readText(in);
    String from = readText(in);
    // Rows that wait in memory would otherwise each hold a copy of their topic's name.
    source = from.equals(source) ? source : from;
    Origin origin = new Origin(source, in.readInt(), in.readLong());
    byte[] excerpt = new byte[in.readInt()];
    in.readFully(excerpt);
    return switch (in.readByte()) {
      case SAMPLE ->
          new Sample(
              key,
              readValues(in),
              readNames(in),
              origin,
              excerpt,
              in.readLong(),
              in.readBoolean(),
              in.readBoolean());
      case RAW -> new RawSample(key, readParts(in), origin, excerpt);
      case REJECTION ->
          new Rejection(key, RejectionCause.valueOf(readText(in)), readText(in), origin, excerpt);
      case COMMAND ->
          Command.fromJson(readText(in).getBytes(UTF_8), origin)
              .to(key, in.readInt(), in.readInt());
      default -> new Notice(readText(in), readText(in), readText(in), origin);
    };
  }

  private void writePart(RawSample.Part part, DataOutput out) throws IOException {
    out.writeInt(part.cells().size());
    for (RawSample.Cell cell : part.cells()) {
      out.writeInt(cell.index());
      writeText(cell.kind().name(), out);
      writeText(cell.path(), out);
      writeText(cell.text(), out);
    }
    writeNames(part.names(), out);
    writeValues(part.values(), out);
    out.writeBoolean(part.positional());
    out.writeLong(part.time());
    out.writeBoolean(part.date() != null);
    if (part.date() != null) {
      writeText(part.date(), out);
    }
  }

  private List<RawSample.Part> readParts(DataInput in) throws IOException {
    List<RawSample.Part> parts = new ArrayList<>(1);
    for (int left = in.readInt(); left > 0; left--) {
      List<RawSample.Cell> cells = new ArrayList<>();
      for (int count = in.readInt(); count > 0; count--) {
        cells.add(
            new RawSample.Cell(
                in.readInt(), CellKind.valueOf(readText(in)), readText(in), readText(in)));
      }
      parts.add(
          new RawSample.Part(
              readNames(in),
              readValues(in),
              cells,
              in.readBoolean(),
              in.readLong(),
              in.readBoolean() ? readText(in) : null));
    }
    return parts;
  }

  private void writeValues(double[] values, DataOutput out) throws IOException {
    reserve(values.length * Double.BYTES);
    doubles.put(0, values);
    out.writeInt(values.length * Double.BYTES);
    out.write(buffer, 0, values.length * Double.BYTES);
  }

  private double[] readValues(DataInput in) throws IOException {
    double[] values = new double[fill(in) / Double.BYTES];
    doubles.get(0, values);
    return values;
  }

  private void writeNames(List<String> given, DataOutput out) throws IOException {
    if (!names.equals(given)) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      DataOutput texts = new DataOutputStream(bytes);
      for (String name : given) {
        writeText(name, texts);
      }
      names = given;
      encodedNames = bytes.toByteArray();
    }
    out.writeInt(encodedNames.length);
    out.write(encodedNames);
  }

  private List<String> readNames(DataInput in) throws IOException {
    int length = fill(in);
    if (!Arrays.equals(encodedNames, 0, encodedNames.length, buffer, 0, length)) {
      encodedNames = Arrays.copyOf(buffer, length);
      DataInputStream texts = new DataInputStream(new ByteArrayInputStream(encodedNames));
      List<String> read = new ArrayList<>();
      while (texts.available() > 0) {
        read.add(readText(texts));
      }
      names = FeatureNames.shared(read);
    }
    return names;
  }

  /** Reads a length and so many bytes into the buffer, and returns the length. */
  private int fill(DataInput in) throws IOException {
    int length = in.readInt();
    reserve(length);
    in.readFully(buffer, 0, length);
    return length;
  }

  private void reserve(int length) {
    if (buffer.length < length) {
      buffer = new byte[length];
      doubles = ByteBuffer.wrap(buffer).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    }
  }

  /** ASCII as it is, and other text as UTF-16, which keeps even half a surrogate pair. */
  public static void writeText(String text, DataOutput out) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    if (bytes.length == text.length() && text.equals(new String(bytes, ISO_8859_1))) {
      out.writeInt(bytes.length);
      out.write(bytes);
    } else {
      out.writeInt(-text.length());
      out.writeChars(text);
    }
  }

  public static String readText(DataInput in) throws IOException {
    int length = in.readInt();
    byte[] bytes = new byte[length >= 0 ? length : -2 * length];
    in.readFully(bytes);
    return length >= 0
        ? new String(bytes, ISO_8859_1)
        : ByteBuffer.wrap(bytes).asCharBuffer().toString();
  }
}
