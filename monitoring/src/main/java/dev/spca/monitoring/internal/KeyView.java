package dev.spca.monitoring.internal;

import dev.spca.core.Progress;
import dev.spca.formats.MetricsRecord;
import java.time.Duration;

/**
 * What is exported of one key. A busy key publishes many estimates between two scrapes, so the
 * largest subspace change is held for a while.
 */
record KeyView(MetricsRecord last, double peakChange, long peakTimestamp) {
  private static final long HOLD_MILLIS = Duration.ofMinutes(5).toMillis();

  static KeyView of(MetricsRecord metrics) {
    double change = metrics.progress().map(Progress::subspaceChange).orElse(0.0);
    return new KeyView(metrics, change, metrics.timestamp());
  }

  KeyView then(KeyView next) {
    return peakChangeAt(next.peakTimestamp) > next.peakChange
        ? new KeyView(next.last, peakChange, peakTimestamp)
        : next;
  }

  double peakChangeAt(long now) {
    return now - peakTimestamp <= HOLD_MILLIS ? peakChange : 0;
  }
}
