package dev.spca.monitoring.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spca.core.Incident;
import dev.spca.core.Progress;
import dev.spca.core.SolverReport;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** Records for the tests, and Prometheus's own checker. */
final class Fixtures {
  private Fixtures() {}

  static MetricsRecord metrics(String key, long timestamp, long sequence, double change) {
    return new MetricsRecord(
        key,
        timestamp,
        sequence,
        1000 * sequence,
        "online-p",
        0.1,
        0.6,
        2,
        List.of(new MetricsRecord.ComponentSummary(Map.of("flow \"in\"", -0.8), 0.6)),
        new SolverReport(SolverReport.Status.CONVERGED, 1, OptionalDouble.of(1e-5), 1, 0.02),
        Optional.of(
            new Progress(
                -900,
                25,
                0.25,
                change,
                10 * sequence,
                0,
                0,
                OptionalDouble.of(0.1),
                OptionalDouble.empty())));
  }

  static IncidentRecord opens(String key, long timestamp, String culprit) {
    Incident incident =
        new Incident(1, 900, OptionalLong.empty(), 3.5, Map.of(culprit, 0.75), Optional.empty());
    return new IncidentRecord(key, timestamp, incident, OptionalLong.empty());
  }

  static IncidentRecord closes(String key, long timestamp) {
    Incident incident =
        new Incident(
            1,
            900,
            OptionalLong.of(910),
            9,
            Map.of("other", 0.9),
            Optional.of(Incident.Reason.RECOVERED));
    return new IncidentRecord(key, timestamp, incident, OptionalLong.empty());
  }

  static RoundRecord round(String key, long timestamp, long round) {
    OptionalDouble half = OptionalDouble.of(0.5);
    return new RoundRecord(key, timestamp, "thanos", round, half, half, half, half, 80 * round);
  }

  static RejectedRecord rejected(long timestamp) {
    return new RejectedRecord(
        "pump", timestamp, RejectionCause.WRONG_WIDTH, "short", Origin.line("f", 1), new byte[0]);
  }

  /** Fails unless promtool succeeds. Without promtool the test is skipped, except under CI. */
  static void promtool(String input, String... arguments) throws IOException, InterruptedException {
    List<String> command = Stream.concat(Stream.of("promtool"), Stream.of(arguments)).toList();
    Process process;
    try {
      process = new ProcessBuilder(command).redirectErrorStream(true).start();
    } catch (IOException e) {
      assumeTrue(System.getenv("CI") != null, "promtool is not installed");
      throw e;
    }
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
