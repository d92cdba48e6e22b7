package dev.spca.flink.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineSparsePca;
import dev.spca.flink.Flinks;
import dev.spca.flink.api.Pumps.Reading;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.ScoreRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StreamingSparsePcaTest {
  @TempDir Path folder;

  private static OnlineSparsePca.Builder settings() {
    return OnlineSparsePca.builder()
        .features(Pumps.FEATURES)
        .standardize(true)
        .halfLife(2000)
        .solveEvery(500)
        .alarmRate(0.02);
  }

  private static StreamExecutionEnvironment environment(Configuration settings) {
    return Flinks.environment(settings.set(PipelineOptions.GENERIC_TYPES, false));
  }

  private static Flinks.Running run(
      OnlineSparsePca.Builder settings,
      Configuration job,
      int count,
      int parallelism,
      Collected<OutputRecord> into) {

    StreamExecutionEnvironment env = environment(job);
    SparsePcaStreams pca =
        StreamingSparsePca.of("pumps", settings)
            .allScores(true)
            .emitIdle(Duration.ZERO)
            .apply(Pumps.source(env, count), Reading::pump, Reading::values);
    pca.records().setParallelism(parallelism);
    into.from(pca.estimates()).from(pca.metrics()).from(pca.scores());
    into.from(pca.incidents()).from(pca.rejected());
    return Flinks.submit(env);
  }

  /** A key's records of one kind as JSON, without what tells one run or source from another. */
  private static List<String> comparable(List<OutputRecord> records, String key, Class<?> kind) {
    return records.stream()
        .filter(record -> record.key().equals(key) && kind.isInstance(record))
        .map(record -> new String(Records.toJson(record), UTF_8))
        .map(json -> json.replaceAll("\"(timestamp|seconds)\":[^,}]*|\"origin\":\\{[^}]*}", ""))
        .toList();
  }

  @Test
  void itGivesTheEnginesRecordsInEventTimeThroughARestoreAndARescaling() throws Exception {
    Collected<OutputRecord> out = new Collected<>();
    Configuration restored = new Configuration();
    try (Flinks.Running job = run(settings(), new Configuration(), Pumps.STOP, 1, out)) {
      await()
          .atMost(Flinks.PATIENCE)
          .until(() -> out.values().stream().anyMatch(this::isLastBeforeTheStop));
      restored.set(StateRecoveryOptions.SAVEPOINT_PATH, job.stopWithSavepoint(folder));
    }
    run(settings(), restored, Pumps.COUNT, 2, out).finish();

    List<OutputRecord> expected = Pumps.expected();
    for (Class<?> kind :
        List.of(
            EstimateRecord.class, MetricsRecord.class, ScoreRecord.class, IncidentRecord.class)) {
      assertThat(comparable(expected, "north", kind)).isNotEmpty();
      for (String key : Pumps.KEYS) {
        assertThat(comparable(out.values(), key, kind)).isEqualTo(comparable(expected, key, kind));
      }
    }
    assertThat(out.values().stream().filter(RejectedRecord.class::isInstance))
        .singleElement()
        .matches(record -> ((RejectedRecord) record).reason().startsWith("f is 1.0E200"));
    assertThat(out.timed())
        .allMatch(each -> each.time() > each.watermark())
        .filteredOn(each -> each.value() instanceof ScoreRecord)
        .allMatch(each -> each.time() == ((ScoreRecord) each.value()).time().orElseThrow());

    assertThatThrownBy(
            run(settings().components(3), restored, Pumps.COUNT, 1, new Collected<>())::finish)
        .hasStackTraceContaining("components 2, and now it is 3");
  }

  @ParameterizedTest
  @MethodSource("dev.spca.flink.api.Savepoints#versions")
  void aReleasesSavepointCarriesOnInsideItsIncident(int version) throws Exception {
    Configuration restored =
        Savepoints.of(
            version,
            "datastream",
            () -> {
              Collected<OutputRecord> first = new Collected<>();
              try (Flinks.Running job =
                  run(settings(), new Configuration(), Pumps.STOP, 1, first)) {
                await()
                    .atMost(Flinks.PATIENCE)
                    .until(() -> first.values().stream().anyMatch(this::isLastBeforeTheStop));
                return job.stopWithSavepoint(folder);
              }
            });
    Collected<OutputRecord> out = new Collected<>();

    run(settings(), restored, Pumps.COUNT, 2, out).finish();

    List<OutputRecord> expected = Pumps.expected();
    for (Class<?> kind : List.of(EstimateRecord.class, ScoreRecord.class, IncidentRecord.class)) {
      Savepoints.assertEndsWith(
          version, comparable(expected, "north", kind), comparable(out.values(), "north", kind));
    }
    assertThat(comparable(out.values(), "north", IncidentRecord.class).get(0)).contains("closed");
  }

  private boolean isLastBeforeTheStop(OutputRecord record) {
    return record instanceof ScoreRecord score
        && score.time().orElseThrow() == Pumps.READINGS.get(Pumps.STOP - 1).time();
  }

  @Test
  void anElementThatCannotBeLearnedIsRejectedAndTheJobGoesOn() throws Exception {
    StreamExecutionEnvironment env = environment(new Configuration());
    DataStream<String> lines =
        env.fromData("k:1,2", "nothing", "null:1,2", "k:1,x", "k:", "k:1,2,3", "k:1,-Infinity");
    SparsePcaStreams pca =
        StreamingSparsePca.of("lines", OnlineSparsePca.builder())
            .apply(
                lines,
                line -> line.startsWith("null") ? null : line.substring(0, line.indexOf(':')),
                line ->
                    line.endsWith(":")
                        ? null
                        : Stream.of(line.substring(2).split(",", -1))
                            .mapToDouble(Double::parseDouble)
                            .toArray());
    Collected<RejectedRecord> rejected = new Collected<RejectedRecord>().from(pca.rejected());
    Collected<NoticeRecord> notices = new Collected<NoticeRecord>().from(pca.notices());

    Flinks.submit(env).finish();

    assertThat(rejected.values())
        .extracting(RejectedRecord::excerptText, RejectedRecord::cause)
        .containsExactly(
            tuple("nothing", RejectionCause.BAD_KEY),
            tuple("null:1,2", RejectionCause.BAD_KEY),
            tuple("k:1,x", RejectionCause.MALFORMED),
            tuple("k:", RejectionCause.MALFORMED),
            tuple("k:1,2,3", RejectionCause.WRONG_WIDTH),
            tuple("k:1,-Infinity", RejectionCause.OUT_OF_RANGE));
    assertThat(notices.values())
        .extracting(NoticeRecord::key, NoticeRecord::kind)
        .containsExactly(tuple("k", NoticeRecord.TOO_FEW_ROWS));
  }

  @Test
  void aKeyStartsFromTheBuildersModelAndExpiresByTheWatermark() throws Exception {
    OnlineSparsePca past = settings().build();
    Pumps.READINGS.subList(0, 700).forEach(reading -> past.update(reading.values()));
    StreamExecutionEnvironment env = environment(new Configuration());
    long early = Pumps.READINGS.get(10).time();
    SparsePcaStreams pca =
        StreamingSparsePca.of("pumps", settings().startFrom(past.model()))
            .allScores(true)
            .expireAfter(Duration.ofMillis(500))
            .apply(
                Pumps.source(env, 100),
                reading -> reading.time() < early ? "gone" : "present",
                Reading::values);
    Collected<ScoreRecord> scores = new Collected<ScoreRecord>().from(pca.scores());
    Collected<NoticeRecord> notices = new Collected<NoticeRecord>().from(pca.notices());

    try (Flinks.Running job = Flinks.submit(env)) {
      await()
          .atMost(Flinks.PATIENCE)
          .until(() -> !notices.values().isEmpty() && scores.values().size() == 100);
      job.stopWithSavepoint(folder);
    }

    assertThat(scores.values()).noneMatch(score -> score.score().warmingUp());
    assertThat(notices.values())
        .extracting(NoticeRecord::key, NoticeRecord::kind)
        .containsExactly(tuple("gone", NoticeRecord.EXPIRED));
  }

  @Test
  void aMistakeIsRefusedByNameAsTheJobIsBuilt() {
    StreamExecutionEnvironment env = environment(new Configuration());
    DataStream<Reading> readings = Pumps.source(env, 1);
    StreamingSparsePca step = StreamingSparsePca.of("pumps", settings());

    assertRefused("half-life", () -> StreamingSparsePca.of("pumps", settings().halfLife(1)));
    assertRefused("components", () -> StreamingSparsePca.of("pumps", settings().components(7)));
    assertRefused("onIncident", () -> StreamingSparsePca.of("p", settings().onIncident(i -> {})));
    assertRefused("uid", () -> StreamingSparsePca.of(" ", settings()));
    assertRefused("expireAfter", () -> step.expireAfter(Duration.ofSeconds(-1)));
    assertRefused("state-budget", () -> step.stateBudget(0));
    assertRefused("rich function", () -> step.apply(readings, Reading::pump, new Rich()));
    env.setRuntimeMode(RuntimeExecutionMode.BATCH);
    assertRefused("runtime-mode", () -> step.apply(readings, Reading::pump, Reading::values));
  }

  private static void assertRefused(String name, Runnable building) {
    assertThatThrownBy(building::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(name);
  }

  private static final class Rich extends RichMapFunction<Reading, double[]> {
    private static final long serialVersionUID = 1L;

    @Override
    public double[] map(Reading reading) {
      return reading.values();
    }
  }
}
