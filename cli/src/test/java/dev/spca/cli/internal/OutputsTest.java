package dev.spca.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A command that fails or is refused leaves the model, the input and the user's files as they were.
 */
class OutputsTest {
  @TempDir Path folder;
  private Path rows;
  private Path model;

  @BeforeEach
  void fitAModel() {
    rows = folder.resolve("rows.csv");
    model = folder.resolve("model");
    Invocation.of("generate", "planted", "--rows=300", "--features=60", "--output", rows).output();
    Invocation.of("fit", "--input", rows, "--output", model).output();
  }

  private Map<Path, String> files() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        contents.put(file, Files.readString(file));
      }
    }
    return contents;
  }

  @ParameterizedTest
  @CsvSource({"fit,direct", "fit,flink", "stream,direct", "stream,flink"})
  void aMistakeLeavesTheEarlierModel(String command, String runner) throws IOException {
    Map<Path, String> before = files();

    Invocation.of(
            command, "--input", rows, "--columns=x1,x2,typo", "--runner", runner, "--output", model)
        .assertMistake("typo");

    assertThat(files()).isEqualTo(before);
  }

  @Test
  void neitherTheInputNorAFileOfTheUsersIsReplaced() throws IOException {
    Files.writeString(folder.resolve("rejected.jsonl"), "{\"loan\": 7}\n");
    Map<Path, String> before = files();

    Invocation.of("fit", "--input", rows, "--solution-out", rows).assertMistake("--solution-out");
    Invocation.of("score", "--model", model, "--input", rows, "--output", folder)
        .assertMistake("rejected.jsonl");

    assertThat(files()).isEqualTo(before);
  }

  @Test
  void aFolderTakesOneCommandAtATime() throws IOException {
    try (OutputFolder unused = OutputFolder.claim(model, List.of())) {
      Invocation.of("stream", "--input", rows, "--output", model).assertMistake("in use");
    }

    assertThat(Invocation.of("stream", "--input", rows, "--output", model).status()).isZero();
  }
}
