package dev.spca.formats.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Writes the fields of a JSON object: on one line, and never with NaN or Infinity. */
final class JsonWriter {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .characterEscapes(new LineSafeEscapes())
          .build();

  /** Writes a value as the fields of the current object. */
  interface Fields<T> {
    void write(JsonWriter out, T value) throws IOException;
  }

  private final JsonGenerator generator;

  private JsonWriter(JsonGenerator generator) {
    this.generator = generator;
  }

  static <T> byte[] toBytes(T value, Fields<T> fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(512);
    try (JsonGenerator generator = FACTORY.createGenerator(bytes)) {
      new JsonWriter(generator).writeObject(value, fields);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  void text(String name, String value) throws IOException {
    generator.writeStringField(name, value);
  }

  void texts(String name, List<String> values) throws IOException {
    generator.writeFieldName(name);
    generator.writeArray(values.toArray(String[]::new), 0, values.size());
  }

  void flag(String name, boolean value) throws IOException {
    generator.writeBooleanField(name, value);
  }

  void count(String name, long value) throws IOException {
    generator.writeNumberField(name, value);
  }

  /** Leaves the field out if there is no value. */
  void integer(String name, OptionalLong value) throws IOException {
    if (value.isPresent()) {
      generator.writeNumberField(name, value.getAsLong());
    }
  }

  void number(String name, double value) throws IOException {
    generator.writeFieldName(name);
    writeNumber(value);
  }

  /** Leaves the field out if there is no number to write. */
  void number(String name, OptionalDouble value) throws IOException {
    if (value.isPresent() && !Double.isNaN(value.getAsDouble())) {
      number(name, value.getAsDouble());
    }
  }

  void numbers(String name, double[] values) throws IOException {
    generator.writeFieldName(name);
    writeNumbers(values);
  }

  void namedNumbers(String name, Map<String, Double> values) throws IOException {
    generator.writeObjectFieldStart(name);
    for (Map.Entry<String, Double> entry : values.entrySet()) {
      number(entry.getKey(), entry.getValue());
    }
    generator.writeEndObject();
  }

  void numberRows(String name, double[][] rows) throws IOException {
    generator.writeArrayFieldStart(name);
    for (double[] row : rows) {
      writeNumbers(row);
    }
    generator.writeEndArray();
  }

  void indexRows(String name, int[][] rows) throws IOException {
    generator.writeArrayFieldStart(name);
    for (int[] row : rows) {
      generator.writeArray(row, 0, row.length);
    }
    generator.writeEndArray();
  }

  <T> void object(String name, T value, Fields<T> fields) throws IOException {
    generator.writeFieldName(name);
    writeObject(value, fields);
  }

  <T> void objects(String name, List<T> values, Fields<T> fields) throws IOException {
    generator.writeArrayFieldStart(name);
    for (T value : values) {
      writeObject(value, fields);
    }
    generator.writeEndArray();
  }

  private <T> void writeObject(T value, Fields<T> fields) throws IOException {
    generator.writeStartObject();
    fields.write(this, value);
    generator.writeEndObject();
  }

  private void writeNumbers(double[] values) throws IOException {
    generator.writeStartArray();
    for (double value : values) {
      writeNumber(value);
    }
    generator.writeEndArray();
  }

  private void writeNumber(double value) throws IOException {
    if (Double.isNaN(value)) {
      generator.writeNull();
    } else {
      generator.writeNumber(Math.max(-Double.MAX_VALUE, Math.min(Double.MAX_VALUE, value)));
    }
  }

  /** JSON allows some characters that end a line for some readers, or that steer a terminal. */
  private static final class LineSafeEscapes extends CharacterEscapes {
    private static final long serialVersionUID = 1L;

    private final int[] ascii = standardAsciiEscapesForJSON();

    @Override
    public int[] getEscapeCodesForAscii() {
      return ascii;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int character) {
      boolean risky =
          Character.isISOControl(character) || character == 0x2028 || character == 0x2029;
      return risky ? new SerializedString("\\u%04X".formatted(character)) : null;
    }
  }
}
