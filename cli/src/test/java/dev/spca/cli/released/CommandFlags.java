package dev.spca.cli.released;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.spca.cli.internal.Commands;
import dev.spca.flink.JobMain;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The commands and flags of {@code spca} and of the cluster's jar. */
final class CommandFlags {
  /** A default that the help gives as a number or as one word, and not as a description. */
  private static final Pattern DEFAULT =
      Pattern.compile("Default: (\\S+?)(?:[.,;](?: |$)|$)|(\\S+) \\(the default\\)");

  private CommandFlags() {}

  static List<String> facts() {
    // A mistake in JobMain's arguments carries its tree of commands, which is private.
    Throwable mistake = catchThrowable(() -> JobMain.parse("--no-such-flag")).getCause();
    List<String> facts = new ArrayList<>();
    describe(Commands.commandLine(), facts);
    describe(((CommandLine.ParameterException) mistake).getCommandLine(), facts);
    return facts;
  }

  private static void describe(CommandLine command, List<String> facts) {
    CommandSpec spec = command.getCommandSpec();
    for (OptionSpec option : spec.options()) {
      for (String name : option.names()) {
        describe(option).forEach(fact -> facts.add(spec.qualifiedName() + " " + name + " " + fact));
      }
    }
    for (var parameter : spec.positionalParameters()) {
      describe(parameter)
          .forEach(
              fact ->
                  facts.add(spec.qualifiedName() + " argument " + parameter.index() + " " + fact));
    }
    command.getSubcommands().values().forEach(subcommand -> describe(subcommand, facts));
  }

  private static List<String> describe(ArgSpec flag) {
    List<String> facts = new ArrayList<>(List.of("has arity " + flag.arity()));
    if (!flag.required()) {
      facts.add("is optional");
    }
    if (flag.isMultiValue()) {
      facts.add("can be repeated");
    }
    if (!flag.splitRegex().isEmpty()) {
      facts.add("is split at " + flag.splitRegex());
    }
    if (flag.completionCandidates() != null) {
      flag.completionCandidates()
          .forEach(value -> facts.add("takes " + value.toLowerCase(Locale.ROOT)));
    }
    if (flag instanceof OptionSpec option && !option.fallbackValue().isEmpty()) {
      facts.add("without a value is " + option.fallbackValue());
    }
    Matcher shown = DEFAULT.matcher(String.join(" ", flag.description()));
    if (shown.find()) {
      facts.add("defaults to " + plain(Objects.requireNonNullElse(shown.group(1), shown.group(2))));
    }
    return facts;
  }

  /** So that 1.0E-4 and 0.0001 are one default. */
  private static String plain(String value) {
    return value.matches("\\d+(\\.\\d+)?(E-?\\d+)?")
        ? new BigDecimal(value).stripTrailingZeros().toPlainString()
        : value;
  }
}
