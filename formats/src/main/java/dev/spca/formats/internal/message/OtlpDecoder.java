package dev.spca.formats.internal.message;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.util.Base64;

/** Decodes OpenTelemetry's metrics in protobuf into the fields that their JSON has. */
public final class OtlpDecoder implements Decoder {
  private final boolean expected;

  /** Unless it is {@code expected}, a record that does not decode is taken for another format. */
  OtlpDecoder(boolean expected) {
    this.expected = expected;
  }

  @Override
  public boolean decode(byte[] record, Output out) throws BadMessage {
    if (!expected && !mayBe(record, 0)) {
      return false;
    }
    try {
      out.document(DecodingReport.Shape.PROTOBUF, decode(record));
      return true;
    } catch (BadMessage e) {
      if (expected && !isJson(record)) {
        throw e;
      }
      return false;
    }
  }

  private static boolean isJson(byte[] record) {
    byte[] text = Texts.stripped(record);
    return text.length > 1 && text[0] == '{' && text[text.length - 1] == '}';
  }

  /** Whether a message of resources could begin at this place. */
  public static boolean mayBe(byte[] bytes, int from) {
    return bytes.length > from + 1
        && bytes[from] == (MetricsData.RESOURCE_METRICS_FIELD_NUMBER << 3 | 2);
  }

  public static Fields decode(byte[] record) throws BadMessage {
    try {
      MetricsData data = MetricsData.parseFrom(record);
      if (data.getResourceMetricsCount() > 0) {
        return fields(data);
      }
    } catch (InvalidProtocolBufferException e) {
      // It is refused below.
    }
    throw BadMessage.malformed("the record is not OTLP's metrics, in protobuf or JSON");
  }

  private static Fields fields(Message message) {
    Fields fields = Fields.object(4);
    message
        .getAllFields()
        .keySet()
        .forEach(field -> add(fields.name(field.getJsonName()), message, field));
    return fields;
  }

  private static void add(Fields into, Message message, Descriptors.FieldDescriptor field) {
    if (!field.isRepeated()) {
      addValue(into, message.getField(field));
      return;
    }
    Fields array = Fields.array(message.getRepeatedFieldCount(field));
    for (int i = 0; i < message.getRepeatedFieldCount(field); i++) {
      addValue(array, message.getRepeatedField(field, i));
    }
    into.addChild(array);
  }

  private static <T> void addValue(Fields into, T value) {
    if (value instanceof Message child) {
      into.addChild(fields(child));
    } else if (value instanceof Double number) {
      into.addNumber(number);
    } else if (value instanceof Number whole) {
      into.addInteger(whole.longValue());
    } else if (value instanceof Descriptors.EnumValueDescriptor choice) {
      into.addInteger(choice.getNumber());
    } else {
      into.addText(
          value instanceof ByteString bytes
              ? Base64.getEncoder().encodeToString(bytes.toByteArray())
              : value.toString());
    }
  }
}
