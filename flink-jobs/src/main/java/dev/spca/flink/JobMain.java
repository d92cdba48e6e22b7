package dev.spca.flink;

import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.options.CcaFlags;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.JobFlags;
import dev.spca.flink.internal.options.RunFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.kafka.internal.JobPresence;
import dev.spca.kafka.internal.KafkaFailures;
import java.time.Duration;
import java.util.function.Supplier;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.ReadableConfig;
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

  private static final Duration RETRY_AFTER = Duration.ofSeconds(2);

  /**
   * Flink's operator can neither upgrade nor roll back an application that is still in its main
   * method.
   */
  static final ConfigOption<Duration> START_WAIT =
      ConfigOptions.key("spca.start-wait").durationType().defaultValue(Duration.ofMinutes(2));

  private JobMain() {}

  public static void main(String[] arguments) throws Exception {
    ParseResult parsed = parseOnly(arguments);
    if (CommandLine.printHelpIfRequested(parsed)) {
      return;
    }
    JobFlags flags = validated(parsed);
    Job job = flags.job();
    define(job, flags.run(), StreamExecutionEnvironment::getExecutionEnvironment)
        .execute(job.name());
  }

  /**
   * Lays the job into a new environment, waiting while the brokers are away: Flink restarts a job
   * that fails, but never a main method. In application mode the wait is bounded, and also covers
   * the tasks of a lost JobManager, which may still be running.
   */
  static StreamExecutionEnvironment define(
      Job job, RunFlags flags, Supplier<StreamExecutionEnvironment> environments)
      throws InterruptedException {
    long began = System.nanoTime();
    while (true) {
      StreamExecutionEnvironment env = environments.get();
      env.configure(flags.over(env.getConfiguration()));
      try {
        job.define(env, flags.destination());
        return env;
      } catch (RuntimeException failure) {
        ReadableConfig given = env.getConfiguration();
        boolean application =
            given.getOptional(DeploymentOptions.TARGET).filter("embedded"::equals).isPresent();
        boolean passes =
            KafkaFailures.isOutage(failure)
                || (application && failure instanceof JobPresence.Taken);
        if (!passes
            || (application && System.nanoTime() - began > given.get(START_WAIT).toNanos())) {
          throw failure;
        }
        // Not logged: `flink run` would hide that in a file, from a user who mistyped an address.
        System.err.println("spca: waiting to start: " + failure.getMessage());
        Thread.sleep(RETRY_AFTER.toMillis());
      }
    }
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
    if (flags.run().runner() == RunFlags.Runner.DIRECT) {
      throw new InvalidInputException(
          "--runner direct is for the spca command; this jar runs Flink jobs");
    }
    if (!flags.run().hasDestination()) {
      throw new InvalidInputException(
          "on a cluster the records need somewhere to go: give --bootstrap-servers or --output");
    }
    return flags;
  }
}
