package dev.spca.helm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.TemplateCommand;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What Helm renders from the chart. */
record Manifests(List<JsonNode> all) {
  static final Path CHART = Path.of("spca").toAbsolutePath();

  /** Refuses repeated and unknown fields. The Kubernetes classes would keep unknown ones aside. */
  static final YAMLMapper STRICT =
      YAMLMapper.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .annotationIntrospector(
              new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                  return false;
                }
              })
          .build();

  /** Renders a file of helm/examples as the release "plant", with YAML laid over it. */
  static Manifests render(String example, String overrides) throws IOException {
    JsonNode values = STRICT.readTree(new File("examples/" + example + ".yaml"));
    Path merged = Files.createTempFile("values", ".yaml");
    try {
      STRICT.writeValue(
          merged.toFile(), STRICT.readerForUpdating(values).readValue("{" + overrides + "}"));
      TemplateCommand template = new Helm(CHART).template().withName("plant").withNamespace("data");
      String yaml = template.withValuesFile(merged).call();
      return new Manifests(STRICT.readerFor(JsonNode.class).<JsonNode>readValues(yaml).readAll());
    } finally {
      Files.delete(merged);
    }
  }

  static Manifests render(String example) throws IOException {
    return render(example, "");
  }

  List<JsonNode> ofKind(String kind) {
    return all.stream().filter(resource -> resource.path("kind").asText().equals(kind)).toList();
  }

  JsonNode only(String kind) {
    assertThat(ofKind(kind)).hasSize(1);
    return ofKind(kind).get(0);
  }

  <T> T only(Class<T> kind) {
    return STRICT.convertValue(only(kind.getSimpleName()), kind);
  }

  List<FlinkDeployment> jobs() {
    return ofKind("FlinkDeployment").stream()
        .map(resource -> STRICT.convertValue(resource, FlinkDeployment.class))
        .toList();
  }

  FlinkDeployment.Spec job(String name) {
    return jobs().stream()
        .filter(job -> job.metadata().getName().equals("plant-spca-" + name))
        .findFirst()
        .orElseThrow()
        .spec();
  }
}
