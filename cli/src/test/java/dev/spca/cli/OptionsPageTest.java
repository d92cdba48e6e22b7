package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Commands;
import dev.spca.core.internal.options.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The tables of docs/options.md are made from the flags' own declarations. Run this with {@code
 * -Dspca.write} to bring them up to date.
 */
class OptionsPageTest {
  private static final Path PAGE = Path.of("../docs/options.md");
  private static final Pattern TABLES =
      Pattern.compile("(?s)(?<=<!-- tables -->\n).*(?=<!-- end of tables -->)");

  /** A range that says more than that a count or a length cannot be negative. */
  private static final Pattern LIMIT = Pattern.compile("\\d to |between|at most|at least \\d\\d");

  private static final List<String> COMMANDS = List.of("stream", "fit", "cca");

  @Test
  void theTablesAreThoseOfTheFlags() throws IOException {
    String page = Files.readString(PAGE);
    String expected = TABLES.matcher(page).replaceFirst(Matcher.quoteReplacement(tables()));
    if (System.getProperty("spca.write") != null) {
      Files.writeString(PAGE, expected);
    }

    assertThat(Files.readString(PAGE)).contains("| `--components D` |").isEqualTo(expected);
  }

  /** A table for each set of commands that share some flags, the largest sets first. */
  private static String tables() {
    Map<String, List<String>> commandsByRow = new LinkedHashMap<>();
    for (String command : COMMANDS) {
      for (OptionSpec flag :
          Commands.commandLine().getSubcommands().get(command).getCommandSpec().options()) {
        if (!flag.inherited()) {
          commandsByRow
              .computeIfAbsent(row(flag), first -> new ArrayList<>())
              .add("`" + command + "`");
        }
      }
    }
    StringBuilder tables = new StringBuilder();
    for (List<String> commands :
        commandsByRow.values().stream()
            .distinct()
            .sorted(Comparator.comparingInt(each -> -each.size()))
            .toList()) {
      tables.append(
          "\n## "
              + String.join(", ", commands).replaceFirst("(.*), ", "$1 and ")
              + "\n\n| Flag | Meaning |\n|---|---|\n");
      commandsByRow.forEach((row, own) -> tables.append(own.equals(commands) ? row : ""));
    }
    return tables.append("\n").toString();
  }

  private static String row(OptionSpec flag) {
    String value = flag.arity().max() == 0 ? "" : " " + flag.paramLabel().replace("|", "\\|");
    String range =
        flag.userObject() instanceof Option<?> option && LIMIT.matcher(option.range()).find()
            ? " It must be " + option.range() + "."
            : "";
    String help =
        String.join(" ", flag.description())
            .replaceAll("--[a-z][a-z-]*", "`$0`")
            .replace("|", "\\|");
    return "| `" + flag.longestName() + value + "` | " + help + range + " |\n";
  }
}
