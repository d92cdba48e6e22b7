package dev.spca.monitoring.internal;

import dev.spca.core.InvalidInputException;
import java.time.Duration;

/**
 * How the exporter listens, and what it keeps.
 *
 * @param port 0 takes a free port
 * @param maxKeys how many keys get series of their own
 * @param lookback how far back the exporter reads when it starts, and how long it keeps a silent
 *     key
 */
public record ExporterOptions(String host, int port, int maxKeys, Duration lookback) {
  public ExporterOptions {
    if (port < 0 || port > 65_535) {
      throw new InvalidInputException("--port must be between 0 and 65535, not " + port);
    }
    if (maxKeys < 0) {
      throw new InvalidInputException("--max-keys must be 0 or more, not " + maxKeys);
    }
    if (lookback.isNegative() || lookback.isZero()) {
      throw new InvalidInputException("--lookback must be a positive number of hours");
    }
  }
}
