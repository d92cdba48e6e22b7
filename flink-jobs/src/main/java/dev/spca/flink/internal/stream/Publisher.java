package dev.spca.flink.internal.stream;

import dev.spca.core.Score;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Rejection;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns what happens to keys into records, and counts them in Flink's metrics. */
final class Publisher {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

  /** So many mismatches in a row suggest that it was the key's first sample that was wrong. */
  private static final long SUSPICIOUS_RUN = 10;

  private final Consumer<Publication> out;
  private final Counter rejected;
  private final Counter estimates;
  private final Counter alarms;

  Publisher(Consumer<Publication> out, MetricGroup metrics) {
    this.out = out;
    rejected = metrics.counter("rejected");
    estimates = metrics.counter("estimates");
    alarms = metrics.counter("alarms");
  }

  void estimate(String key, KeyState state, Estimate estimate) {
    EstimateRecord record =
        new EstimateRecord(key, System.currentTimeMillis(), ++state.sequence, estimate.model());
    publish(record);
    publish(MetricsRecord.of(record, Optional.of(estimate.progress())));
    estimates.inc();
  }

  void score(String key, Score score) {
    publish(new ScoreRecord(key, System.currentTimeMillis(), score));
  }

  void alarms(long count) {
    alarms.inc(count);
  }

  void reject(Rejection rejection) {
    publish(rejection.toRecord(System.currentTimeMillis()));
    rejected.inc();
  }

  /** Rejects a sample that does not match its key's features, and says where those came from. */
  void mismatch(Rejection rejection, KeyState state) {
    String source = "; this key's features were fixed by " + state.fixedBy;
    reject(
        new Rejection(
            rejection.key(),
            rejection.cause(),
            rejection.reason() + source,
            rejection.origin(),
            rejection.excerpt()));
    if (++state.mismatches == SUSPICIOUS_RUN) {
      String message =
          "%d samples in a row did not match the key's features (%s%s). If those are the wrong ones, name the right ones with --columns"
              .formatted(SUSPICIOUS_RUN, rejection.reason(), source);
      LOG.warn("key {}: {}", Texts.quote(rejection.key()), message);
      notice(rejection.key(), NoticeRecord.FEATURES_MISMATCH, message);
    }
  }

  void noModel(String key, RowProcessor processor, Settings settings) {
    String kind =
        processor.rows() < settings.fewestRows()
            ? NoticeRecord.TOO_FEW_ROWS
            : NoticeRecord.NOTHING_VARIES;
    notice(key, kind, processor.whyNoModel(settings));
  }

  void expired(String key, Duration after) {
    notice(
        key,
        NoticeRecord.EXPIRED,
        "no rows for %d s, so the key's state was dropped".formatted(after.toSeconds()));
  }

  private void notice(String key, String kind, String message) {
    publish(new NoticeRecord(key, System.currentTimeMillis(), kind, message));
  }

  private void publish(OutputRecord record) {
    out.accept(Publication.of(record));
  }
}
