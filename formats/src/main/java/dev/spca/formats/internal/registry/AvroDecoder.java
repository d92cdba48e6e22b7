package dev.spca.formats.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.message.ConnectWrapper;
import dev.spca.formats.internal.message.Fields;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Limits;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.LogicalType;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one Avro value by the schema that it was written with. Avro's own readers would allocate
 * whatever length a damaged message claims, so the schema is walked here, within limits.
 */
final class AvroDecoder {
  /** An array of nulls or empty records takes no bytes, so a message's size does not bound this. */
  private static final int MAX_VALUES = 1_000_000;

  private static final int LONGEST_DECIMAL = 256;
  private static final long DAY = Duration.ofDays(1).toMillis();

  private final ByteArrayInputStream bytes;
  private final BinaryDecoder in;
  private int values;

  private AvroDecoder(byte[] message, int from) {
    bytes = new ByteArrayInputStream(message, from, message.length - from);
    in = DecoderFactory.get().directBinaryDecoder(bytes, null);
  }

  /** An array of one element, which is the value. */
  static Fields decode(Schema schema, byte[] message, int from) throws BadMessage {
    AvroDecoder decoder = new AvroDecoder(message, from);
    Fields value = Fields.array(1);
    try {
      decoder.add(value, schema, 0);
    } catch (EOFException e) {
      throw malformed("it ends too early");
    } catch (IOException | AvroRuntimeException e) {
      throw malformed("it does not fit its schema");
    }
    if (decoder.bytes.available() > 0) {
      throw malformed("more follows its value");
    }
    return value;
  }

  private void add(Fields into, Schema schema, int depth) throws IOException, BadMessage {
    if (depth > Limits.DEPTH) {
      throw malformed("it is nested too deeply");
    }
    if (++values > MAX_VALUES) {
      throw BadMessage.tooLarge("the message has more than the limit of " + MAX_VALUES + " values");
    }
    switch (schema.getType()) {
      case NULL -> into.addNull();
      case BOOLEAN -> into.addBoolean(in.readBoolean());
      case INT -> addInteger(into, schema, in.readInt());
      case LONG -> addInteger(into, schema, in.readLong());
      case FLOAT -> into.addNumber(in.readFloat());
      case DOUBLE -> into.addNumber(in.readDouble());
      case STRING -> into.addText(string());
      case BYTES -> addBytes(into, schema, take(in.readLong()));
      case FIXED -> addBytes(into, schema, take(schema.getFixedSize()));
      case ENUM -> into.addText(choose(schema.getEnumSymbols()));
      case UNION -> addUnion(into, schema, depth);
      case RECORD -> {
        if (isVariableDecimal(schema)) {
          int scale = in.readInt();
          into.addDecimal(unscaled(take(in.readLong())), scale);
        } else {
          into.addChild(record(schema, depth + 1));
        }
      }
      case ARRAY, MAP -> into.addChild(blocks(schema, depth + 1));
    }
  }

  private void addUnion(Fields into, Schema union, int depth) throws IOException, BadMessage {
    Schema branch = choose(union.getTypes());
    if (branch.getType() == Schema.Type.NULL
        && union.getTypes().stream().noneMatch(AvroDecoder::isNumeric)) {
      into.addLabel("");
    } else {
      add(into, branch, depth);
    }
  }

  private Fields record(Schema schema, int depth) throws IOException, BadMessage {
    Fields record = Fields.object(schema.getFields().size());
    for (Schema.Field field : schema.getFields()) {
      add(record.name(field.name()), field.schema(), depth);
    }
    return record;
  }

  /** Each block has its count of items; a negative count is followed by the block's size. */
  private Fields blocks(Schema schema, int depth) throws IOException, BadMessage {
    boolean map = schema.getType() == Schema.Type.MAP;
    Fields items = map ? Fields.object(0) : Fields.array(0);
    for (long count = in.readLong(); count != 0; count = in.readLong()) {
      if (count < 0) {
        in.readLong();
        count = -Math.max(count, -Long.MAX_VALUE);
      }
      Limits.requireElements(Math.max(count, count + items.size()));
      for (long i = 0; i < count; i++) {
        add(
            map ? items.name(string()) : items,
            map ? schema.getValueType() : schema.getElementType(),
            depth);
      }
    }
    return items;
  }

  private static void addInteger(Fields into, Schema schema, long value) {
    LongUnaryOperator toMillis = toMillis(schema);
    if (isTimeOfDay(schema)) {
      into.addLabel(Long.toString(value));
    } else if (toMillis == null) {
      into.addInteger(value);
    } else {
      into.addTime(toMillis.applyAsLong(value));
    }
  }

  private static boolean isTimeOfDay(Schema schema) {
    return Stream.of("logicalType", "connect.name")
        .map(schema::getProp)
        .anyMatch(
            name -> name != null && (name.startsWith("time-") || ConnectWrapper.isTimeOfDay(name)));
  }

  /** Null unless the schema is that of a date or an instant, in Avro's terms or Debezium's. */
  private static @Nullable LongUnaryOperator toMillis(Schema schema) {
    LogicalType logical = schema.getLogicalType();
    String name = logical == null ? schema.getProp("connect.name") : logical.getName();
    return switch (Objects.requireNonNullElse(name, "")) {
      case "date", "io.debezium.time.Date" -> days -> days * DAY;
      case "timestamp-millis", "local-timestamp-millis", "io.debezium.time.Timestamp" ->
          millis -> millis;
      case "timestamp-micros", "local-timestamp-micros", "io.debezium.time.MicroTimestamp" ->
          micros -> Math.floorDiv(micros, 1_000);
      case "timestamp-nanos", "local-timestamp-nanos", "io.debezium.time.NanoTimestamp" ->
          nanos -> Math.floorDiv(nanos, 1_000_000);
      default -> null;
    };
  }

  private static void addBytes(Fields into, Schema schema, byte[] value)
      throws IOException, BadMessage {
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      into.addDecimal(unscaled(value), decimal.getScale());
    } else if (schema.getLogicalType() instanceof LogicalTypes.BigDecimal) {
      AvroDecoder inner = new AvroDecoder(value, 0);
      into.addDecimal(unscaled(inner.take(inner.in.readLong())), inner.in.readInt());
    } else if (schema.getLogicalType() instanceof LogicalTypes.Uuid && value.length == 16) {
      ByteBuffer halves = ByteBuffer.wrap(value);
      into.addLabel(new UUID(halves.getLong(), halves.getLong()).toString());
    } else {
      into.addText("0x" + HexFormat.of().formatHex(value));
    }
  }

  private static byte[] unscaled(byte[] value) throws BadMessage {
    if (value.length == 0 || value.length > LONGEST_DECIMAL) {
      throw malformed("a decimal has " + value.length + " bytes");
    }
    return value;
  }

  private static boolean isVariableDecimal(Schema schema) {
    return schema.getFullName().equals("io.debezium.data.VariableScaleDecimal");
  }

  private static boolean isNumeric(Schema schema) {
    return switch (schema.getType()) {
      case FLOAT, DOUBLE -> true;
      case INT, LONG -> toMillis(schema) == null && !isTimeOfDay(schema);
      default ->
          schema.getLogicalType() instanceof LogicalTypes.Decimal
              || schema.getLogicalType() instanceof LogicalTypes.BigDecimal
              || isVariableDecimal(schema);
    };
  }

  private <T> T choose(List<T> options) throws IOException, BadMessage {
    int index = in.readInt();
    if (index < 0 || index >= options.size()) {
      throw malformed("it does not fit its schema");
    }
    return options.get(index);
  }

  private String string() throws IOException {
    return new String(take(in.readLong()), UTF_8);
  }

  private byte[] take(long length) throws IOException {
    if (length < 0 || length > bytes.available()) {
      throw new EOFException();
    }
    byte[] taken = new byte[(int) length];
    in.readFixed(taken);
    return taken;
  }

  private static BadMessage malformed(String fault) {
    return BadMessage.malformed("malformed Avro: " + fault);
  }
}
