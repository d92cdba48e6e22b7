package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Data;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the walk-through of docs/study.md with the packaged command, against a real broker. */
class SitesIT {
  @Test
  void sitesGetAModelToScoreWithAndNoPathOrBadRowReachesTheBroker(@TempDir Path folder)
      throws Exception {
    Path launcher = Path.of("target/spca/bin/spca").toAbsolutePath();
    Path spca =
        Files.writeString(folder.resolve("spca"), "#!/bin/sh\nexec sh '" + launcher + "' \"$@\"\n");
    assertThat(spca.toFile().setExecutable(true)).isTrue();
    Matcher commands =
        Pattern.compile("(?s)```sh\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/study.md")));
    assertThat(commands.find()).isTrue();

    Path data = folder.resolve("broker");
    try (LocalBroker broker = LocalBroker.start(0, data)) {
      String script =
          commands
              .group(1)
              .replace("127.0.0.1:9092", broker.bootstrapServers())
              .replaceFirst("(?m)^(?=./spca site)", "echo 'a patient,1' >> north.csv\n");
      Process shell =
          new ProcessBuilder("sh", "-ec", script)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(folder.resolve("printed").toFile())
              .start();
      try {
        assertThat(shell.waitFor(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
        assertThat(shell.exitValue()).as(Files.readString(folder.resolve("printed"))).isZero();
      } finally {
        shell.descendants().forEach(ProcessHandle::destroyForcibly);
      }
    }

    assertThat(folder.resolve("printed"))
        .content(UTF_8)
        .contains("study: 5,000 rows", "3,000 rows", "alarms");
    assertThat(folder.resolve("north/output/rejected.jsonl")).content(UTF_8).contains("a patient");
    assertThat(folder.resolve("south/output/loadings.csv")).content(UTF_8).contains("oil_temp");
    assertThat(folder.resolve("north/sent.jsonl"))
        .content(UTF_8)
        .contains("product.maskedDigits", "\"shape\":[120,3]");
    StringBuilder stored = new StringBuilder();
    try (Stream<Path> files = Files.walk(data)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".log")).toList()) {
        stored.append(Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    assertThat(
            Stream.of("site north", "oil_temp", "north.csv", "a patient")
                .filter(text -> stored.indexOf(text) >= 0))
        .containsExactly("site north", "oil_temp");
  }
}
