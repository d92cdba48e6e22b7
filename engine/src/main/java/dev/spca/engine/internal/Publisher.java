package dev.spca.engine.internal;

import dev.spca.core.Incident;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.Verdict;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the engine's records, and gives them to the sink. */
final class Publisher {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  /** The notices that an operator should see without reading the topic. */
  private static final Set<String> LOGGED =
      Set.of(
          NoticeRecord.FEATURES_MISMATCH,
          NoticeRecord.FEATURES_IGNORED,
          NoticeRecord.LEARNING_FAILED,
          NoticeRecord.STATE_BUDGET,
          NoticeRecord.NO_STARTING_MODEL);

  /**
   * The same for advice, of which a fleet's keys all have much the same. The first few are logged.
   */
  private static final Set<String> ADVICE =
      Set.of(
          NoticeRecord.FLAG_SUGGESTED,
          NoticeRecord.TIME_REVERSED,
          NoticeRecord.FEATURES_TRACKED,
          NoticeRecord.SETTINGS_KEPT);

  private static final int MOST_LOGGED_ADVICE = 5;

  private final Set<String> loggedAdvice = new HashSet<>();
  private final EngineClock clock;
  private final RecordSink sink;

  /** Each of a source's tasks finds out the same about a topic, and tells this one. */
  private final Set<List<String>> toldSubjects = new HashSet<>();

  Publisher(EngineClock clock, RecordSink sink) {
    this.clock = clock;
    this.sink = sink;
  }

  /** Counts a row, and publishes its score and the change in its key's incidents, if it has any. */
  void verdict(Sample row, Verdict verdict) {
    sink.countRow(verdict.alarm());
    if (verdict.score() != null) {
      sink.publish(
          new ScoreRecord(
              row.key(),
              clock.now(),
              verdict.score(),
              Sample.optional(row.time()),
              Optional.of(row.origin())));
    }
    if (verdict.news().change() != null) {
      incident(row.key(), verdict.news().change(), row.time());
    }
    if (verdict.news().update() != null) {
      update(row.key(), verdict.news().update());
    }
  }

  private void update(String key, Incident open) {
    aboutIncident(
        key,
        NoticeRecord.INCIDENT_UPDATED,
        "incident %d is %s, with the culprits %s"
            .formatted(
                open.id(),
                open.critical() ? "critical" : "a warning",
                Texts.list(List.copyOf(open.culprits().keySet()))),
        open);
  }

  void aboutIncident(String key, String kind, String message, Incident open) {
    sink.publish(new NoticeRecord(key, clock.now(), kind, message, Optional.of(open)));
  }

  void incident(String key, Incident incident, long rowTime) {
    sink.publish(new IncidentRecord(key, clock.now(), incident, Sample.optional(rowTime)));
  }

  void estimate(String key, KeyState state, Estimate estimate) {
    EstimateRecord record =
        new EstimateRecord(
            key, clock.now(), ++state.sequence, estimate.model(), Sample.optional(state.rowTime));
    sink.publish(record);
    Matrix previous = state.provisionalLoadings;
    sink.publish(
        MetricsRecord.of(
            record,
            Optional.of(
                previous == null ? estimate.progress() : estimate.progressSince(previous))));
    // So that a reader who starts from recent records learns of these too.
    if (state.pause != null) {
      notice(key, NoticeRecord.PAUSED, state.pause.describe());
    }
    state.processor.openIncident().filter(Incident::critical).ifPresent(open -> update(key, open));
  }

  void reject(Rejection rejection) {
    sink.publish(rejection.toRecord(clock.now()));
  }

  void notice(String key, String kind, String message) {
    sink.publish(new NoticeRecord(key, clock.now(), kind, message));
    if (LOGGED.contains(kind)
        || (ADVICE.contains(kind)
            && loggedAdvice.size() < MOST_LOGGED_ADVICE
            && loggedAdvice.add(message))) {
      LOG.warn("key {}: {}", Texts.quote(key), message);
    }
  }

  /** Publishes the first notice on each subject. */
  void aboutTopic(Notice notice) {
    if (toldSubjects.add(List.of(notice.key(), notice.kind(), notice.subject()))) {
      sink.publish(new NoticeRecord(notice.key(), clock.now(), notice.kind(), notice.message()));
      LOG.warn("{}: {}", notice.key(), notice.message());
    }
  }
}
