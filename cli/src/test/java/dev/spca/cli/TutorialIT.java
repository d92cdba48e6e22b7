package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md as a reader would, with the packaged command. */
class TutorialIT {
  /** A block of commands, and the output that the page may show below it. */
  private static final Pattern STEP =
      Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");

  @Test
  void theCommandsPrintWhatThePageShowsAndNameTheCulprit(@TempDir Path folder) throws Exception {
    Path launcher = Path.of("target/spca/bin/spca").toAbsolutePath();
    Path spca =
        Files.writeString(folder.resolve("spca"), "#!/bin/sh\nexec sh '" + launcher + "' \"$@\"\n");
    assertThat(spca.toFile().setExecutable(true)).isTrue();

    StringBuilder all = new StringBuilder();
    Matcher step = STEP.matcher(Files.readString(Path.of("../docs/tutorial.md")));
    while (step.find()) {
      Process shell =
          new ProcessBuilder("sh", "-ec", step.group(1))
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .start();
      String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
      assertThat(shell.waitFor()).as("%s%s", step.group(1), output).isZero();
      if (step.group(2) != null) {
        assertThat(words(output)).as("%s", step.group(1)).containsAll(words(step.group(2)));
      }
      all.append(output);
    }
    assertThat(all).contains("culprits: oil_temp");
    assertThat(folder.resolve("report.html")).content(UTF_8).contains("oil_temp");
  }

  /** Figures may differ in their last digit with the machine's BLAS, and then so may the order. */
  private static Set<String> words(String text) {
    return Pattern.compile("[a-z_]{3,}")
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }
}
