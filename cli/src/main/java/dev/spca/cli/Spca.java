package dev.spca.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.cli.internal.Commands;
import dev.spca.cli.internal.StandardOutput;
import dev.spca.core.internal.linalg.BlasThreads;
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Properties;

/**
 * The main class of {@code spca}. It exits with 0 when done, 2 for a user's mistake, and else 1.
 */
public final class Spca {
  private Spca() {}

  public static void main(String[] arguments) {
    boolean verbose = List.of(arguments).contains("--verbose");
    configureLogging(verbose);
    BlasThreads.takeProcess();
    StandardOutput raw = new StandardOutput();
    PrintStream out = new PrintStream(new BufferedOutputStream(raw, 1 << 16), false, UTF_8);
    System.setOut(out);
    int status = Commands.run(arguments);
    out.flush();
    raw.failure()
        .ifPresent(why -> System.err.println("spca: cannot write to standard output: " + why));
    System.exit(status == 0 && raw.failure().isPresent() ? 1 : status);
  }

  /** Must come before any class asks for a logger. */
  private static void configureLogging(boolean verbose) {
    String prefix = "org.slf4j.simpleLogger.";
    Properties system = System.getProperties();
    system.putIfAbsent(prefix + "defaultLogLevel", verbose ? "info" : "off");
    system.putIfAbsent(prefix + "showDateTime", Boolean.toString(verbose));
    if (!verbose) {
      system.putIfAbsent(prefix + "log.dev.spca", "warn");
      system.putIfAbsent(prefix + "showThreadName", "false");
      system.putIfAbsent(prefix + "showLogName", "false");
      system.putIfAbsent(prefix + "warnLevelString", "warning:");
    }
  }
}
