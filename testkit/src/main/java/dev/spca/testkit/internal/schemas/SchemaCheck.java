package dev.spca.testkit.internal.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.networknt.schema.InputFormat;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import dev.spca.formats.internal.json.JsonFields;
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
    // spca.estimate/1 is in estimate-1.json.
    String kind =
        JsonFields.parse(json.getBytes(UTF_8))
            .text("schema")
            .replace("spca.", "")
            .replace('/', '-');
    JsonSchema schema =
        SCHEMAS.computeIfAbsent(
            "dev/spca/formats/schema/" + kind + ".json",
            name -> FACTORY.getSchema(SchemaLocation.of("classpath:" + name)));
    return schema.validate(json, InputFormat.JSON).stream()
        .map(ValidationMessage::getMessage)
        .toList();
  }
}
