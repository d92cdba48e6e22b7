package dev.spca.cli;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spca.flink.Data;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.config.provider.DirectoryConfigProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the launcher gives the process, and what the process leaves behind. */
class ProcessIT {
  private static final Pattern RECENT_VERSION = Pattern.compile("JAVA_VERSION=\"(2[4-9]|[3-9]\\d)");

  @TempDir Path folder;

  /** Stands for a cloud provider's plugin: a class that Kafka's client loads by name. */
  public static final class Plugin extends DirectoryConfigProvider {
    public Plugin() {
      throw new IllegalStateException("the plugin was called");
    }
  }

  private String rows(int features, int count) throws IOException {
    return Data.csv(folder.resolve("rows.csv"), new Planted(features, 1).next(count));
  }

  private List<String> names(Path in) {
    return List.of(requireNonNull(in.toFile().list()));
  }

  @ParameterizedTest
  @CsvSource({
    "1000, -XX:TieredStopAtLevel=1, -XX:MaxInlineLevel",
    "2000000, -XX:MaxInlineLevel=4, -XX:TieredStopAtLevel"
  })
  void theInputsSizeChoosesHowMuchJavaCompiles(int bytes, String chosen, String other)
      throws Exception {
    Path input = Files.write(folder.resolve("rows.csv"), new byte[bytes]);
    Map<String, String> showFlags = Map.of("SPCA_JAVA_OPTS", "-XX:+PrintCommandLineFlags");

    try (Launched help = Launched.with(showFlags, folder, "stream", "--input=" + input, "--help")) {
      help.assertExits(0);
      assertThat(help.stdout()).contains(chosen).doesNotContain(other);
    }
  }

  /** A method that waits for the compiler as the archive is written would never be compiled. */
  @Test
  void theClassArchiveIsWrittenWithNoCompilationPending() throws Exception {
    Path home = Files.createDirectories(folder.resolve("home"));
    Path bin = Files.createDirectories(home.resolve("bin"));
    Path launcher = Files.copy(Path.of("target/spca/bin/spca"), bin.resolve("spca"));
    Path flags = folder.resolve("flags.log");
    Map<String, String> logFlags =
        Map.of(
            "SPCA_JAVA_OPTS",
            "-XX:+PrintFlagsFinal -XX:+UnlockDiagnosticVMOptions -XX:+LogVMOutput -XX:LogFile="
                + flags);

    // It has no jars, so Java ends as soon as it has chosen its flags.
    try (Launched prepare = new Launched(launcher, folder, logFlags, List.of("--prepare"))) {
      prepare.assertExits(1);
    }

    assertThat(flags).content().containsPattern("BackgroundCompilation += false");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--name=fit", "--state-dir=."})
  void aFitThatIsStoppedInItsSolveEndsAndLeavesNoTemporaryFiles(String flag) throws Exception {
    String[] command = {
      "fit",
      "--input",
      rows(2000, 60),
      "--components=3",
      "--lambda=0.05",
      "--tolerance=1e-14",
      "--output=.",
      flag
    };
    try (Launched fit = Launched.in(folder, command)) {
      await().atMost(Data.PATIENCE).until(() -> Files.exists(folder.resolve("metrics.jsonl")));
      fit.askToStop();
      fit.assertExits(1);
      assertThat(fit.stderr()).contains("stopped before the fit had ended");
    }
    assertThat(names(folder)).noneMatch(name -> name.matches("(spca|flink|hs_err).*"));
  }

  @Test
  void theOutputNeverReplacesTheInput() throws Exception {
    String record = "{\"schema\":\"spca.score/1\",\"a\":1,\"b\":2,\"c\":3}\n";
    Path input = Files.writeString(folder.resolve("scores.jsonl"), record);
    try (Launched fit = Launched.in(folder, "fit", "--input=scores.jsonl", "--output=.")) {
      fit.assertExits(2);
      assertThat(fit.stderr()).contains("--output would replace the input");
    }
    assertThat(input).hasContent(record);
  }

  @Test
  void kafkaFindsAPluginOnTheExtraClasspath() throws Exception {
    Files.writeString(
        folder.resolve("client.properties"),
        "config.providers=p\nconfig.providers.p.class=%s\nclient.id=${p:a:b}"
            .formatted(Plugin.class.getName()));
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Launched exporter =
            Launched.with(
                Map.of(
                    "SPCA_CLASSPATH", Path.of("target/test-classes").toAbsolutePath().toString()),
                folder,
                "exporter",
                "--port=0",
                "--bootstrap-servers=127.0.0.1:" + silent.getLocalPort(),
                "--kafka-config=client.properties")) {
      exporter.assertExits(2);
      assertThat(exporter.stderr()).contains("the plugin was called");
    }
  }

  @Test
  void aRecentJavaStartsWithoutWarnings() throws Exception {
    Optional<Path> recent = recentJava();
    String missing = "RECENT_JAVA_HOME is not set, and no Java 24 or later is beside this one";
    assumeTrue(recent.isPresent() || System.getenv("CI") != null, missing);
    assertThat(recent).as(missing).isPresent();
    Map<String, String> java = Map.of("JAVA_HOME", recent.orElseThrow().toString());
    try (Launched stream = Launched.with(java, folder, "stream", "--input", rows(40, 100))) {
      stream.assertExits(0);
      assertThat(stream.stderr()).doesNotContainIgnoringCase("warning");
    }
  }

  /**
   * The home of a Java 24 or later: the one that RECENT_JAVA_HOME names, or one beside this one.
   */
  private static Optional<Path> recentJava() throws IOException {
    String named = System.getenv("RECENT_JAVA_HOME");
    try (Stream<Path> homes =
        named != null
            ? Stream.of(Path.of(named))
            : Files.list(Path.of(System.getProperty("java.home")).resolve(".."))) {
      for (Path home : homes.sorted().toList()) {
        Path release = home.resolve("release");
        if (Files.exists(release) && RECENT_VERSION.matcher(Files.readString(release)).find()) {
          return Optional.of(home);
        }
      }
    }
    return Optional.empty();
  }
}
