package dev.spca.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Holds a record against the JSON Schema that it names. Callers need the optional dependency
 * com.networknt:json-schema-validator.
 */
public final class SchemaCheck {
  private static final JsonSchemaFactory FACTORY =
      JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012);
  private static final Map<String, JsonSchema> SCHEMAS = new ConcurrentHashMap<>();

  private SchemaCheck() {}

  /** Each way in which the record departs from its schema; empty if it is valid. */
  public static List<String> violations(String json) {
    RecordType<?> type = RecordType.named(JsonFields.parse(json.getBytes(UTF_8)).text("schema"));
    JsonSchema schema =
        SCHEMAS.computeIfAbsent(
            type.schemaResource(),
            name -> FACTORY.getSchema(SchemaLocation.of("classpath:" + name)));
    return schema.validate(json, InputFormat.JSON).stream()
        .map(ValidationMessage::getMessage)
        .toList();
  }
}
