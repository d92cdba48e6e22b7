package dev.spca.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunnersTest {
  @TempDir Path folder;
  private String rows;

  @BeforeEach
  void writeRows() {
    rows = folder.resolve("rows.csv").toString();
    assertThat(
            Commands.run("generate", "planted", "--rows=1500", "--features=60", "--output", rows))
        .isZero();
  }

  private List<String> records(String runner, String flags) throws IOException {
    Path output = folder.resolve(runner);
    List<String> words = new ArrayList<>(List.of(flags.split(" ")));
    words.addAll(
        List.of("--input", rows, "--runner", runner, "--output", output.toString(), "--json"));
    assertThat(Commands.run(words.toArray(String[]::new))).isZero();
    List<String> lines = new ArrayList<>();
    for (String file :
        List.of(
            "estimates.jsonl",
            "scores.jsonl",
            "incidents.jsonl",
            "loadings.csv",
            "metrics.jsonl")) {
      lines.addAll(Files.readAllLines(output.resolve(file)));
    }
    return lines.stream()
        .map(line -> line.replaceAll("\"(timestamp|seconds|bytesSent)\":[^,}]*", ""))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "stream --scores all --emit-idle 1000",
        "fit --path 3",
        "fit --algorithm thanos --sites 3 --max-rounds 50"
      })
  void bothRunnersGiveTheSameRecords(String flags) throws IOException {
    assertThat(records("direct", flags)).hasSizeGreaterThan(3).isEqualTo(records("flink", flags));
  }

  @Test
  void theDirectRunnerRefusesWhatNeedsFlink() {
    Path state = folder.resolve("state");

    assertThat(
            Commands.run(
                "stream", "--input", rows, "--runner", "direct", "--state-dir", state.toString()))
        .isEqualTo(2);
    assertThat(state).doesNotExist();
  }
}
