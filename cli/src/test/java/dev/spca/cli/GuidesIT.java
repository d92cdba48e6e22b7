package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the commands of the guides as a reader would, with the packaged command. SitesIT runs the
 * third.
 */
class GuidesIT {
  /** A block of commands or of Python, and the output that the page may show below it. */
  private static final Pattern STEP =
      Pattern.compile("(?s)```(sh|python)\n(.*?)```\n(?:\n```text\n(.*?)```)?");

  /** Debian's, for which its python3-pandas is installed. */
  private static final String PYTHON = "/usr/bin/python3";

  @TempDir Path folder;

  @Test
  void theGuideToMonitoringEndsOnAPageThatNamesTheCulprit() throws Exception {
    assertThat(follow("monitor-devices.md"))
        .containsPattern("critical +pump-12 .*: oil_temp")
        .contains("culprits: oil_temp");
    assertThat(folder.resolve("report.html")).content(UTF_8).contains("oil_temp");
  }

  @Test
  void theGuideToGroupsEndsOnATableOfLoadingsWithZeros() throws Exception {
    boolean hasPandas =
        new ProcessBuilder("sh", "-c", PYTHON + " -c 'import pandas' 2>/dev/null").start().waitFor()
            == 0;
    assumeTrue(hasPandas || System.getenv("CI") != null, "pandas is not installed");

    assertThat(follow("find-groups.md"))
        .contains("auto kept 5")
        .containsPattern("\\(12\\d, 5\\) 0 \\(120, 7\\)");
    assertThat(folder.resolve("report.html")).content(UTF_8).contains("\"stability\"");
  }

  /** All that a page's steps print, which must have the words that the page shows. */
  private String follow(String page) throws Exception {
    Path launcher = Path.of("target/spca/bin/spca").toAbsolutePath();
    Path spca =
        Files.writeString(folder.resolve("spca"), "#!/bin/sh\nexec sh '" + launcher + "' \"$@\"\n");
    assertThat(spca.toFile().setExecutable(true)).isTrue();
    StringBuilder all = new StringBuilder();
    Matcher step = STEP.matcher(Files.readString(Path.of("../docs", page)));
    while (step.find()) {
      List<String> command =
          step.group(1).equals("sh")
              ? List.of("sh", "-ec", step.group(2))
              : List.of(PYTHON, "-c", step.group(2));
      Process process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as("%s%s", step.group(2), output).isZero();
      if (step.group(3) != null) {
        assertThat(words(output)).as("%s", step.group(2)).containsAll(words(step.group(3)));
      }
      all.append(output);
    }
    return all.toString();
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
