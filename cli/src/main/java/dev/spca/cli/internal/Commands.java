package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.demo.DemoCommand;
import dev.spca.cli.internal.fleet.ControlCommand;
import dev.spca.cli.internal.fleet.PeersCommand;
import dev.spca.cli.internal.fleet.StatusCommand;
import dev.spca.cli.internal.generate.GenerateCommand;
import dev.spca.cli.internal.inspect.InspectCommand;
import dev.spca.cli.internal.report.ReportCommand;
import dev.spca.cli.internal.score.ScoreCommand;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.UserErrors;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/** The tree of commands, and how their failures reach the user. */
public final class Commands {
  private static final int MISTAKE = 2;
  private static final int FAILURE = 1;

  @Command(
      name = "spca",
      header =
          "Streaming sparse PCA: which few features move together, and when that stops being true.",
      synopsisSubcommandLabel = "COMMAND",
      abbreviateSynopsis = true,
      commandListHeading = "%nCommands:%n",
      footer = "%nStart with 'spca demo'. Each command has its own --help.",
      subcommands = {
        DemoCommand.class,
        InspectCommand.class,
        StreamCommand.class,
        BatchCommands.FitCommand.class,
        BatchCommands.CcaCommand.class,
        SiteCommand.class,
        ScoreCommand.class,
        StatusCommand.class,
        PeersCommand.class,
        ControlCommand.class,
        ReportCommand.class,
        BrokerCommand.class,
        ProduceCommand.class,
        GenerateCommand.class,
        ExporterCommand.class,
      })
  static final class Root extends CommandLines.Common {

    @Option(names = "--version", versionHelp = true, description = "Show the version.")
    boolean version;
  }

  private Commands() {}

  public static CommandLine commandLine() {
    CommandLine root = CommandLines.configure(new CommandLine(new Root()));
    root.getCommandSpec()
        .version(
            "spca "
                + Objects.requireNonNullElse(
                    Commands.class.getPackage().getImplementationVersion(), "unpackaged"));
    return root;
  }

  /** Runs a command line, and returns its exit status. */
  public static int run(String... arguments) {
    try {
      CommandLine root = commandLine();
      ParseResult parsed = CommandLines.parse(root, arguments);
      if (!parsed.hasSubcommand()
          && !parsed.isUsageHelpRequested()
          && !parsed.isVersionHelpRequested()) {
        root.usage(System.err);
        return MISTAKE;
      }
      return new CommandLine.RunLast().execute(parsed);
    } catch (RuntimeException | OutOfMemoryError failure) {
      System.out.flush();
      return report(failure, List.of(arguments).contains("--verbose"));
    }
  }

  private static int report(Throwable failure, boolean verbose) {
    if (verbose) {
      PrintWriter err = new PrintWriter(System.err, true, UTF_8);
      failure.printStackTrace(err);
    }
    Optional<InvalidInputException> mistake = UserErrors.behind(failure);
    if (mistake.isPresent()) {
      System.err.println("spca: " + mistake.get().getMessage());
      return MISTAKE;
    }
    Throwable cause = UserErrors.rootCause(failure);
    if (cause instanceof FileSystemException file) {
      System.err.println("spca: cannot use " + file.getFile() + ": " + Locations.why(file));
      return MISTAKE;
    }
    System.err.println(
        cause instanceof OutOfMemoryError
            ? "spca: out of memory; give Java more, as in SPCA_JAVA_OPTS=-Xmx8g, or use --state-backend rocksdb"
            : "spca: failed: "
                + (cause instanceof IOException ? cause.getMessage() : cause)
                + (verbose ? "" : " (--verbose shows more)"));
    return FAILURE;
  }
}
