package dev.spca.monitoring.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RulesTest {
  private static final Path RULES = Path.of("prometheus/rules.yml");
  private static final Path MANUAL = Path.of("../docs/monitoring.md");

  private static List<String> matches(String regex, Path file) throws IOException {
    return Pattern.compile(regex)
        .matcher(Files.readString(file))
        .results()
        .map(m -> m.group(1))
        .toList();
  }

  @Test
  void eachAlertFiresWhenItShouldAndOnlyThen() throws Exception {
    Fixtures.promtool("", "test", "rules", "prometheus/rules.test.yml");
  }

  @Test
  void theExampleConfigurationIsValid() throws Exception {
    Fixtures.promtool("", "check", "config", "prometheus/prometheus.yml");
  }

  @Test
  void theRulesReadOnlyMetricsThatAreServed() throws IOException {
    assertThat(matches("\\b(spca_\\w+)", RULES))
        .isNotEmpty()
        .isSubsetOf(Stream.of(Metric.values()).map(Metric::seriesName).toList());
  }

  @Test
  void eachAlertIsTestedAndInTheManual() throws IOException {
    List<String> alerts = matches("- alert: (\\w+)", RULES);
    assertThat(matches("alertname: (\\w+)", Path.of("prometheus/rules.test.yml")))
        .hasSameElementsAs(alerts);
    assertThat(matches("### (Spca\\w+)", MANUAL)).containsExactlyElementsOf(alerts);
  }

  @Test
  void eachMetricIsInTheManual() throws IOException {
    assertThat(matches("`(spca_\\w+)`", MANUAL))
        .hasSameElementsAs(Stream.of(Metric.values()).map(Metric::seriesName).toList());
  }
}
