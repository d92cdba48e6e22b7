package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Parses command lines in the same way for {@code spca} and for the cluster's jar. */
public final class CommandLines {
  private CommandLines() {}

  /** The flags that every command takes. A root command extends this. */
  public static class Common {
    @Option(
        names = ConfigFile.FLAG,
        paramLabel = "FILE",
        scope = ScopeType.INHERIT,
        order = 1000,
        description = "YAML with the same names as the flags. A flag on the command line wins.")
    @Nullable Path config;

    @Option(
        names = "--verbose",
        scope = ScopeType.INHERIT,
        order = 1001,
        description = "Show Flink's and Kafka's logs, and stack traces.")
    boolean verbose;

    @Option(
        names = {"-h", "--help"},
        usageHelp = true,
        scope = ScopeType.INHERIT,
        order = 1002,
        description = "Show this help.")
    boolean help;
  }

  /** Sets a command tree's conventions; call it once its subcommands are in place. */
  public static CommandLine configure(CommandLine root) {
    root.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(32);
    root.getSubcommands()
        .values()
        .forEach(
            command ->
                command
                    .getCommandSpec()
                    .usageMessage()
                    .sortOptions(false)
                    .abbreviateSynopsis(true)
                    .optionListHeading("%n"));
    root.getSubcommands().values().forEach(HelpSections::applyTo);
    return root;
  }

  /**
   * Parses arguments, with those of {@code --config} added. A mistake is an {@link
   * InvalidInputException}.
   */
  public static ParseResult parse(CommandLine root, String... arguments) {
    try {
      return root.parseArgs(ConfigFile.expand(root, List.of(arguments)).toArray(String[]::new));
    } catch (ParameterException e) {
      String hint = "";
      if (e instanceof CommandLine.UnmatchedArgumentException unmatched
          && !unmatched.getSuggestions().isEmpty()) {
        hint = ". Did you mean " + unmatched.getSuggestions().get(0) + "?";
      }
      String command = e.getCommandLine().getCommandSpec().qualifiedName();
      throw new InvalidInputException(e.getMessage() + hint + " (see '" + command + " --help')", e);
    }
  }
}
