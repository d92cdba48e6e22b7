package dev.spca.flink;

import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.flink.internal.options.JobFlags;
import dev.spca.flink.internal.sink.Destination;
import java.io.IOException;
import java.util.function.UnaryOperator;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine;

/** Runs {@code stream}, {@code fit} or {@code cca} with flags, as the cluster's jar would. */
public final class Jobs {
  private Jobs() {}

  public static Flinks.Running run(JobFlags flags, Configuration settings, String... arguments)
      throws IOException {
    return run(flags, settings, UnaryOperator.identity(), arguments);
  }

  public static Flinks.Running run(
      JobFlags flags,
      Configuration settings,
      UnaryOperator<Destination> redirect,
      String... arguments)
      throws IOException {
    CommandLines.configure(new CommandLine(flags)).parseArgs(arguments);
    StreamExecutionEnvironment env = Flinks.environment(settings);
    env.configure(flags.run().over(settings));
    flags.job().define(env, redirect.apply(flags.run().destination()));
    return Flinks.submit(env);
  }
}
