package dev.spca.cli.internal;

import dev.spca.cli.internal.local.TemporaryFolder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jline.utils.Signals;

/**
 * Ctrl-C, or SIGTERM, as a request to stop. A shutdown hook would not do: Flink's and Kafka's own
 * hooks run at the same time, and take away what a savepoint needs.
 */
public final class Interrupt {
  private Interrupt() {}

  /** Completes at the first signal. A second one ends the process at once. */
  public static CompletableFuture<Boolean> watch() {
    CompletableFuture<Boolean> requested = new CompletableFuture<>();
    for (String signal : List.of("INT", "TERM")) {
      Signals.register(
          signal,
          () -> {
            if (!requested.complete(true)) {
              TemporaryFolder.deleteAll();
              Runtime.getRuntime().halt(1);
            }
          });
    }
    return requested;
  }
}
