package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands on sparse rows, from the first look to the report. */
class WideFilesTest {
  @TempDir Path folder;
  private Path rows;

  @BeforeEach
  void generate() {
    rows = folder.resolve("baskets.jsonl");
    Invocation.of("generate", "baskets", "--rows", 2000, "--features", 5000, "--output", rows)
        .output();
  }

  @ParameterizedTest
  @ValueSource(strings = {"stream", "fit"})
  void aWideModelIsScoredAndReported(String command) throws IOException {
    Path out = folder.resolve("out");

    String printed =
        Invocation.of(
                command,
                "--input",
                rows,
                "--absent=zero",
                "--components=3",
                "--tracked-features=100",
                "--output",
                out)
            .output();

    assertThat(printed).contains("group1-1", "group2-1", "group3-1", "18 of 5,017 features in use");
    assertThat(
            Invocation.of("score", "--model", out, "--input", rows, "--json")
                .output()
                .lines()
                .filter(line -> line.contains("spca.score")))
        .hasSize(2000);
    Path page = folder.resolve("report.html");
    Invocation.of("report", "--input", out, "--output", page).output();
    assertThat(page).content(UTF_8).contains("group3-1");
  }

  @Test
  void inspectProposesTheFlagsForSparseCounts() throws IOException {
    assertThat(Invocation.of("inspect", "--input", rows).output().strip())
        .endsWith("baskets.jsonl --absent zero");

    RandomGenerator random = new SplittableRandom(1);
    Path counts = folder.resolve("counts.svm");
    Files.write(
        counts,
        IntStream.range(0, 100)
            .mapToObj(i -> "0 %d:%d 200:1".formatted(i, random.nextInt(1, 99)))
            .toList());
    assertThat(Invocation.of("inspect", "--input", counts).output().strip())
        .endsWith("counts.svm --transform log-normalize");
  }
}
