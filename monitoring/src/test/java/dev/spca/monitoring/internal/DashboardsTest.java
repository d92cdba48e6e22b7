package dev.spca.monitoring.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the dashboards against the "Dashboard JSON model" page of Grafana's manual. */
class DashboardsTest {
  private static final int GRID_COLUMNS = 24;

  static List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("grafana/dashboards"))) {
      return files.sorted().toList();
    }
  }

  private static JsonNode read(Path file) throws IOException {
    return new JsonMapper().readTree(file.toFile());
  }

  @ParameterizedTest
  @MethodSource("files")
  void aDashboardHasTheDocumentedFields(Path file) throws IOException {
    JsonNode dashboard = read(file);
    assertThat(dashboard.fieldNames())
        .toIterable()
        .contains("uid", "title", "schemaVersion", "time", "templating", "panels")
        .isSubsetOf(
            "id",
            "uid",
            "title",
            "description",
            "tags",
            "timezone",
            "editable",
            "graphTooltip",
            "time",
            "timepicker",
            "templating",
            "annotations",
            "refresh",
            "schemaVersion",
            "version",
            "links",
            "panels");
    assertThat(dashboard.get("uid").asText() + ".json").isEqualTo(file.getFileName().toString());
    assertThat(dashboard.get("uid").asText()).matches("[a-z-]{8,40}");
    assertThat(dashboard.get("schemaVersion").isInt()).isTrue();
  }

  @ParameterizedTest
  @MethodSource("files")
  void panelsTileTheGridAndSayWhatTheyShow(Path file) throws IOException {
    JsonNode panels = read(file).get("panels");
    assertThat(panels).map(panel -> panel.get("id").intValue()).doesNotHaveDuplicates();
    List<Integer> cells = new ArrayList<>();
    for (JsonNode panel : panels) {
      assertThat(panel.get("type").asText())
          .isIn("stat", "timeseries", "bargauge", "table", "state-timeline");
      assertThat(panel.get("description").asText()).isNotBlank();
      assertThat(panel.at("/datasource/uid").asText()).isEqualTo("${datasource}");
      assertThat(panel.get("targets").findValuesAsText("refId"))
          .isNotEmpty()
          .doesNotHaveDuplicates();
      JsonNode box = panel.get("gridPos");
      int left = box.get("x").intValue();
      int width = box.get("w").intValue();
      assertThat(left + width).isLessThanOrEqualTo(GRID_COLUMNS);
      for (int row = 0; row < box.get("h").intValue(); row++) {
        int start = (box.get("y").intValue() + row) * GRID_COLUMNS + left;
        IntStream.range(start, start + width).forEach(cells::add);
      }
    }
    assertThat(cells.stream().sorted().toList())
        .isEqualTo(IntStream.range(0, cells.size()).boxed().toList());
  }

  @ParameterizedTest
  @MethodSource("files")
  void everyVariableAndLinkLeadsSomewhere(Path file) throws IOException {
    String text = Files.readString(file);
    List<String> declared = read(file).at("/templating/list").findValuesAsText("name");
    assertThat(Pattern.compile("\\$\\{?([a-z]+)").matcher(text).results().map(m -> m.group(1)))
        .hasSameElementsAs(declared);
    assertThat(Pattern.compile("/d/([a-z-]+)").matcher(text).results())
        .allSatisfy(link -> assertThat(file.resolveSibling(link.group(1) + ".json")).exists());
  }

  @Test
  void provisioningNamesADataSourceAndAFolderOfDashboards() throws IOException {
    JsonNode sources =
        new YAMLMapper().readTree(new File("grafana/provisioning/datasources/spca.yml"));
    JsonNode providers =
        new YAMLMapper().readTree(new File("grafana/provisioning/dashboards/spca.yml"));
    assertThat(List.of(sources, providers))
        .allMatch(file -> file.get("apiVersion").intValue() == 1);
    assertThat(sources.at("/datasources/0/type").asText()).isEqualTo("prometheus");
    assertThat(providers.at("/providers/0/type").asText()).isEqualTo("file");
    assertThat(Files.readString(Path.of("../docs/monitoring.md")))
        .contains(providers.at("/providers/0/options/path").textValue());
  }
}
