package dev.spca.cli.released;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The fields that a JSON Schema describes, each by its path, wherever the schema defines it. */
final class JsonSchemas {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final List<String> facts = new ArrayList<>();

  /**
   * Whether users read the documents, or write them. A reader is broken by a field that goes
   * missing or gains a type, and a writer by one that loses a type.
   */
  private final boolean readByUsers;

  private JsonSchemas(boolean readByUsers) {
    this.readByUsers = readByUsers;
  }

  static List<String> recordFacts() throws IOException {
    JsonSchemas records = new JsonSchemas(true);
    try (Stream<Path> files =
        Files.list(Path.of("../formats/src/main/resources/dev/spca/formats/schema"))) {
      for (Path file : files.toList()) {
        records.describe(file.getFileName() + " ", file, JSON.readTree(file.toFile()));
      }
    }
    return records.facts;
  }

  static List<String> chartFacts() throws IOException {
    JsonSchemas chart = new JsonSchemas(false);
    Path schema = Path.of("../helm/spca/values.schema.json");
    chart.describe("", schema, JSON.readTree(schema.toFile()));
    chart.defaults("", new YAMLMapper().readTree(schema.resolveSibling("values.yaml").toFile()));
    return chart.facts;
  }

  private void describe(String path, Path file, JsonNode schema) throws IOException {
    if (schema.has("$ref")) {
      String[] reference = schema.get("$ref").asText().split("#", 2);
      Path target = reference[0].isEmpty() ? file : file.resolveSibling(reference[0]);
      describe(path, target, JSON.readTree(target.toFile()).at(reference[1]));
    }
    for (JsonNode part : schema.path("allOf")) {
      describe(path, file, part);
    }
    describeValue(path.isEmpty() || path.endsWith(" ") ? path + "." : path, schema);
    if (readByUsers) {
      schema
          .path("required")
          .forEach(name -> facts.add(path + "." + name.asText() + " is always there"));
    }
    for (Map.Entry<String, JsonNode> field : schema.path("properties").properties()) {
      describe(path + "." + field.getKey(), file, field.getValue());
    }
    if (schema.has("items")) {
      describe(path + "[]", file, schema.get("items"));
    }
    if (schema.has("additionalProperties")) {
      describe(path + ".*", file, schema.get("additionalProperties"));
    }
  }

  private void describeValue(String path, JsonNode schema) {
    JsonNode type = schema.path("type");
    List<String> types =
        type.isTextual()
            ? List.of(type.asText())
            : type.valueStream().map(JsonNode::asText).sorted().toList();
    if (!readByUsers) {
      types.forEach(name -> facts.add(path + " may be of type " + name));
    } else if (!types.isEmpty()) {
      facts.add(path + " is of type " + String.join(" or ", types));
    }
    schema.path("enum").forEach(value -> facts.add(path + " may be " + value));
    if (schema.has("const")) {
      facts.add(path + " may be " + schema.get("const"));
    }
  }

  private void defaults(String path, JsonNode value) {
    if (value.isObject()) {
      value.properties().forEach(field -> defaults(path + "." + field.getKey(), field.getValue()));
    } else {
      facts.add(path + " defaults to " + value);
    }
  }
}
