package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.CellKind;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Kafka Connect's {@code {"schema": …, "payload": …}}. */
public final class ConnectWrapper {
  private static final int LONGEST_DECIMAL = 400;
  private static final int MOST_ATTRIBUTES = 32;
  private static final long DAY = Duration.ofDays(1).toMillis();

  private ConnectWrapper() {}

  static boolean wraps(Fields message) {
    List<String> names = message.names();
    if (names.size() != 2 || !names.contains("schema") || !names.contains("payload")) {
      return false;
    }
    CellKind schema = message.kind(names.indexOf("schema"));
    return schema == CellKind.OBJECT
        || (schema == CellKind.MISSING && message.child("payload") != null);
  }

  /** An array of one element: the payload, with its decimals and times as the schema gives them. */
  static Fields open(Fields wrapper) {
    Fields opened = Fields.array(1);
    addTyped(opened, wrapper, wrapper.names().indexOf("payload"), wrapper.child("schema"));
    return opened;
  }

  private static void addTyped(Fields into, Fields from, int index, @Nullable Fields schema) {
    if (schema == null || schema.size() > MOST_ATTRIBUTES) {
      into.addFrom(from, index);
      return;
    }
    Fields child = from.child(index);
    String logicalType = schema.text("name");
    if (from.kind(index) == CellKind.MISSING
        && from.text(index).isEmpty()
        && holdsNoNumbers(schema)) {
      into.addLabel("");
    } else if (logicalType.equals("io.debezium.data.VariableScaleDecimal") && child != null) {
      addDecimal(into, child.text("value"), child.text("scale"));
    } else if (child != null) {
      into.addChild(typed(child, schema));
    } else if (logicalType.equals("org.apache.kafka.connect.data.Decimal")
        && from.kind(index) != CellKind.NUMBER) {
      Fields parameters = schema.child("parameters");
      addDecimal(into, from.text(index), parameters == null ? "0" : parameters.text("scale"));
    } else if (isTimeOfDay(logicalType)) {
      into.addLabel(from.text(index));
    } else if (!addTime(into, logicalType, from.text(index))) {
      into.addFrom(from, index);
    }
  }

  /** Whether a logical type counts from midnight, and so measures nothing. */
  public static boolean isTimeOfDay(String type) {
    return type.equals("org.apache.kafka.connect.data.Time")
        || (type.startsWith("io.debezium.time.") && type.endsWith("Time"));
  }

  /**
   * Adds a value that is a decimal with its own scale as a number, and returns whether it is one.
   */
  static boolean addScaledDecimal(Fields into, String name, Fields value) {
    boolean decimal =
        value.names().equals(List.of("scale", "value"))
            && value.text("scale").matches("-?\\d{1,3}")
            && value.text("value").matches("([A-Za-z0-9+/]{4})*[A-Za-z0-9+/]{2}[A-Za-z0-9+/=]{2}")
            && value.kind(1) != CellKind.NUMBER;
    if (decimal) {
      addDecimal(into.name(name), value.text("value"), value.text("scale"));
    }
    return decimal;
  }

  private static boolean holdsNoNumbers(Fields schema) {
    String type = schema.text("type");
    String name = schema.text("name");
    return !name.endsWith("Decimal")
        && (name.endsWith("Timestamp")
            || name.endsWith("Date")
            || !(type.startsWith("int") || type.startsWith("float") || type.equals("double")));
  }

  private static Fields typed(Fields value, Fields schema) {
    Fields typed = value.isArray() ? Fields.array(value.size()) : Fields.object(value.size());
    Map<String, Fields> byName = new HashMap<>();
    Fields declared = schema.child("fields");
    // Bounded by the value's size, since this is done for each element of an array.
    for (int i = 0; declared != null && i < Math.min(declared.size(), 2 * value.size() + 64); i++) {
      Fields field = declared.child(i);
      if (field != null) {
        byName.put(field.text("field"), field);
      }
    }
    Fields others = schema.child(value.isArray() ? "items" : "values");
    for (int i = 0; i < value.size(); i++) {
      if (value.isArray()) {
        addTyped(typed, value, i, others);
      } else {
        String name = value.names().get(i);
        addTyped(typed.name(name), value, i, byName.getOrDefault(name, others));
      }
    }
    return typed;
  }

  /** A decimal is its unscaled integer, big-endian, in Base64. */
  private static void addDecimal(Fields into, String base64, String scale) {
    if (base64.isEmpty() || base64.length() > LONGEST_DECIMAL) {
      into.addText(base64);
      return;
    }
    try {
      into.addDecimal(Base64.getDecoder().decode(base64), Integer.parseInt(scale));
    } catch (IllegalArgumentException notBase64) {
      into.addText(base64);
    }
  }

  private static boolean addTime(Fields into, String logicalType, String count) {
    LongUnaryOperator toMillis =
        switch (logicalType) {
          case "org.apache.kafka.connect.data.Date", "io.debezium.time.Date" ->
              days -> Math.multiplyExact(days, DAY);
          case "org.apache.kafka.connect.data.Timestamp", "io.debezium.time.Timestamp" ->
              millis -> millis;
          case "io.debezium.time.MicroTimestamp" -> micros -> Math.floorDiv(micros, 1_000);
          case "io.debezium.time.NanoTimestamp" -> nanos -> Math.floorDiv(nanos, 1_000_000);
          default -> null;
        };
    if (toMillis == null) {
      return false;
    }
    try {
      into.addTime(toMillis.applyAsLong(Long.parseLong(count)));
      return true;
    } catch (NumberFormatException | ArithmeticException noCount) {
      return false;
    }
  }
}
