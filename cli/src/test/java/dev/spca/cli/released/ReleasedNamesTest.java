package dev.spca.cli.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.spca.monitoring.internal.ExportedMetrics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What has been released is still there. Each test describes one side of the product, a fact on a
 * line, and holds those against its file in {@code src/test/resources/released}. A removal or a
 * change fails for good. An addition fails until {@code -Dspca.pin} has added it to the file.
 */
class ReleasedNamesTest {
  private static final Path PINS = Path.of("src/test/resources/released");

  @Test
  void theJavaApi() throws IOException {
    assertKept("java-api.txt", JavaApi.facts());
  }

  @Test
  void theSqlFunctions() throws IOException {
    assertKept("sql.txt", SqlFunctions.facts());
  }

  @Test
  void theFlags() throws IOException {
    assertKept("flags.txt", CommandFlags.facts());
  }

  @Test
  void theRecordFields() throws IOException {
    assertKept("records.txt", JsonSchemas.recordFacts());
  }

  @Test
  void theChartValues() throws IOException {
    assertKept("chart.txt", JsonSchemas.chartFacts());
  }

  @Test
  void theMetricsAndAlerts() throws IOException {
    List<String> facts = new ArrayList<>(ExportedMetrics.facts());
    new YAMLMapper()
        .readTree(Path.of("../monitoring/prometheus/rules.yml").toFile())
        .findValuesAsText("alert")
        .forEach(alert -> facts.add("alert " + alert));

    assertKept("monitoring.txt", facts);
  }

  @Test
  void theJobsTopicsFilesCountersAndState(@TempDir Path folder) throws Exception {
    assertKept("jobs.txt", RunningJobs.facts(folder));
  }

  private static void assertKept(String name, Collection<String> facts) throws IOException {
    Path file = PINS.resolve(name);
    List<String> pinned = Files.readAllLines(file);
    Set<String> today = new TreeSet<>(facts);

    assertThat(pinned.stream().filter(fact -> !today.contains(fact)).toList())
        .as("what %s says was released, and is no longer so", file)
        .isEmpty();
    if (System.getProperty("spca.pin") != null) {
      Files.writeString(file, String.join("\n", today) + "\n");
    } else {
      assertThat(pinned)
          .as("what exists, but is not in %s yet; run this test with -Dspca.pin", file)
          .containsAll(today);
    }
  }
}
