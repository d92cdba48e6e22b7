package dev.spca.flink;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.options.CcaFlags;
import dev.spca.flink.internal.options.CommandLines;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.JobFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.runtime.Job;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParseResult;

/**
 * The main class of {@code spca-job.jar}, for {@code flink run} and the Flink Kubernetes Operator.
 * It takes the commands {@code stream}, {@code fit} and {@code cca}, with the flags of {@code
 * spca}.
 */
public final class JobMain {
  @Command(
      name = "spca-job",
      subcommands = {StreamFlags.class, FitFlags.class, CcaFlags.class})
  private static final class Root extends CommandLines.Common {}

  private JobMain() {}

  public static void main(String[] arguments) throws Exception {
    ParseResult parsed = parseOnly(arguments);
    if (CommandLine.printHelpIfRequested(parsed)) {
      return;
    }
    JobFlags flags = validated(parsed);
    Job job = flags.job();
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    env.configure(flags.run().over(env.getConfiguration()));
    job.define(env, flags.run().destination());
    env.execute(job.name());
  }

  /**
   * Checks arguments without running anything, or reading any file but that of {@code --config}.
   *
   * @throws InvalidInputException naming the flag that is wrong
   */
  public static void parse(String... arguments) {
    validated(parseOnly(arguments));
  }

  private static ParseResult parseOnly(String... arguments) {
    return CommandLines.parse(CommandLines.configure(new CommandLine(new Root())), arguments);
  }

  private static JobFlags validated(ParseResult parsed) {
    if (!parsed.hasSubcommand()) {
      throw new InvalidInputException("give a command: stream, fit or cca");
    }
    JobFlags flags = parsed.subcommand().commandSpec().commandLine().getCommand();
    flags.validate();
    flags.run().over(new Configuration());
    if (!flags.run().hasDestination()) {
      throw new InvalidInputException(
          "on a cluster the records need somewhere to go: give --bootstrap-servers or --output");
    }
    return flags;
  }
}
