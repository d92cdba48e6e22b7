package dev.spca.flink.internal.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import dev.spca.flink.JobMain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;

class CommandLinesTest {
  @TempDir Path folder;

  @Command(
      name = "spca",
      subcommands = {StreamFlags.class, FitFlags.class})
  static final class Root extends CommandLines.Common {}

  private ParseResult parse(String yaml, String... arguments) throws IOException {
    Path file = Files.writeString(folder.resolve("spca.yaml"), yaml);
    String[] all =
        Stream.concat(Stream.of(arguments), Stream.of("--config", file.toString()))
            .toArray(String[]::new);
    return CommandLines.parse(CommandLines.configure(new CommandLine(new Root())), all)
        .subcommand();
  }

  @Test
  void aConfigFileFillsInWhatTheCommandLineLeavesOut() throws IOException {
    ParseResult parsed =
        parse(
            "input: [a.csv, b.csv]\ncomponents: 3\nstandardize: true\nlambda: [0.1, 0.2]\nhalf-life: 50\n",
            "fit",
            "--components",
            "5");

    assertThat(parsed.matchedOptionValue("--input", List.<String>of()))
        .containsExactly("a.csv", "b.csv");
    assertThat(parsed.matchedOptionValue("--components", "")).isEqualTo("5");
    assertThat(parsed.matchedOptionValue("--standardize", false)).isTrue();
    assertThat(parsed.matchedOptionValue("--lambda", "")).isEqualTo("0.1,0.2");
  }

  @ParameterizedTest
  @CsvSource({"500ms,500", "1s,1000", "0.3,300", "90,90000", "10m,600000", "1.5h,5400000"})
  void aDurationHasAUnitOrIsInSeconds(String text, long milliseconds) throws IOException {
    String given = parse("every: " + text, "stream").matchedOptionValue("--every", "");
    assertThat(Option.duration("every").parse(given)).hasMillis(milliseconds);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "componnets: 3|line 1: there is no flag --componnets",
        "input: [a|not valid YAML",
        "just words|must hold lines",
        "input:|--input needs a value"
      })
  void aWrongConfigFileIsNamed(String yaml, String message) {
    assertThatThrownBy(() -> parse(yaml, "stream"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("spca.yaml")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "stream --output o|--input FILE or --bootstrap-servers",
        "stream --input a --output o --lambda -1|--lambda",
        "stream --input a --output o --lambda 0,5|decimal point",
        "stream --input a --output o --half-life 0|--half-life",
        "stream --input a --output o --emit-idle soon|--emit-idle",
        "stream --input a --output o --every 5parsecs|--every must be a duration such as 500ms",
        "stream --input a --output o --every 0.1ms|in whole milliseconds",
        "stream --input a --output o --parallelism 0|--parallelism",
        "stream --input a --output o --standardise|Did you mean --standardize",
        "stream --input - --output o --state-dir s|read again",
        "stream --input a --output o --samples-topic t|for reading a topic",
        "stream --bootstrap-servers 127.0.0.1:1 --schema-registry-config f|needs --schema-registry",
        "stream --input a|somewhere to go",
        "fit --input a --input b --sites 3 --output o|single file",
        "fit --input a --covariance --output o|--rows",
        "cca --x a --x b --y c --output o|each --x needs its --y"
      })
  void aWrongFlagIsNamed(String arguments, String message) {
    assertThatThrownBy(() -> JobMain.parse(arguments.split(" ")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
