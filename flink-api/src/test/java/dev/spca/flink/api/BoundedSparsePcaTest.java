package dev.spca.flink.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.Dataset;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSetup;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.Flinks;
import dev.spca.flink.api.Pumps.Reading;
import dev.spca.flink.internal.bounded.FitStep;
import dev.spca.flink.internal.rows.ElementSampler;
import dev.spca.flink.internal.rows.RowCheck;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BoundedSparsePcaTest {
  @TempDir Path folder;

  private final Collected<OutputRecord> out = new Collected<>();

  private static BatchSparsePca.Builder settings() {
    return BatchSparsePca.builder().standardize(true);
  }

  private static StreamExecutionEnvironment environment(Configuration job) {
    return Flinks.environment(job.set(PipelineOptions.GENERIC_TYPES, false));
  }

  private Flinks.Running run(
      BatchSparsePca.Builder settings, Configuration job, int count, int parallelism) {
    StreamExecutionEnvironment env = environment(job);
    SparsePcaStreams fitted =
        BoundedSparsePca.of("fit", settings)
            .features(Pumps.FEATURES)
            .apply(Pumps.source(env, count), Reading::pump, Reading::values);
    fitted.records().setParallelism(parallelism);
    out.from(fitted.estimates()).from(fitted.metrics()).from(fitted.rejected());
    out.from(fitted.notices());
    return Flinks.submit(env);
  }

  private <R> Stream<R> all(Class<R> kind) {
    return out.values().stream().filter(kind::isInstance).map(kind::cast);
  }

  private void assertTheLibrarysModels(BatchSparsePca.Builder settings) {
    assertThat(all(NoticeRecord.class)).isEmpty();
    assertThat(all(RejectedRecord.class).map(RejectedRecord::cause))
        .containsExactly(RejectionCause.OUT_OF_RANGE);
    assertThat(all(MetricsRecord.class).map(MetricsRecord::key))
        .containsExactlyInAnyOrderElementsOf(Pumps.KEYS);
    assertThat(all(EstimateRecord.class))
        .hasSameSizeAs(Pumps.KEYS)
        .allSatisfy(
            estimate -> {
              List<Reading> own =
                  Pumps.READINGS.stream()
                      .filter(r -> r.pump().equals(estimate.key()) && r.values()[5] < 1e200)
                      .toList();
              double[][] rows = own.stream().map(Reading::values).toArray(double[][]::new);
              assertThat(estimate.model())
                  .usingRecursiveComparison()
                  .ignoringFields("solver.seconds")
                  .isEqualTo(settings.build().fit(Dataset.of("own", Pumps.FEATURES, rows)));
              assertThat(estimate.time()).hasValue(own.get(own.size() - 1).time());
            });
    assertThat(out.timed()).allMatch(each -> each.time() > each.watermark());
  }

  @ParameterizedTest
  @EnumSource(BatchAlgorithm.class)
  void inBatchModeEachKeyGetsTheLibrarysModel(BatchAlgorithm algorithm) throws Exception {
    BatchSparsePca.Builder settings = settings().algorithm(algorithm).maxRounds(100);
    Configuration batch =
        new Configuration().set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.BATCH);

    run(settings, batch, Pumps.COUNT, 1).finish();

    assertTheLibrarysModels(settings);
  }

  @Test
  void inStreamingModeTheRowsSurviveARestoreOnAnotherBackendAndARescaling() throws Exception {
    Configuration restored = new Configuration().set(StateBackendOptions.STATE_BACKEND, "rocksdb");
    try (Flinks.Running job = run(settings(), new Configuration(), Pumps.STOP, 1)) {
      await().atMost(Flinks.PATIENCE).until(() -> !out.values().isEmpty());
      restored.set(StateRecoveryOptions.SAVEPOINT_PATH, job.stopWithSavepoint(folder));
    }

    run(settings(), restored, Pumps.COUNT, 2).finish();

    assertTheLibrarysModels(settings());
  }

  @Test
  void aBadElementOrKeyDoesNotStopTheOthers() throws Exception {
    StreamExecutionEnvironment env = environment(new Configuration());
    DataStream<String> lines =
        env.fromData("k:1,2", "k:2,5", "k:1,x", "k:1,2,3", "k:4,3", "lone:1,2", "thin:1", "thin:2");
    out.from(
        BoundedSparsePca.of("fit", settings())
            .apply(
                lines,
                line -> line.substring(0, line.indexOf(':')),
                line ->
                    Stream.of(line.substring(line.indexOf(':') + 1).split(",", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
            .records());

    Flinks.submit(env).finish();

    assertThat(all(RejectedRecord.class))
        .extracting(RejectedRecord::excerptText, RejectedRecord::cause)
        .containsExactly(
            tuple("k:1,x", RejectionCause.MALFORMED), tuple("k:1,2,3", RejectionCause.WRONG_WIDTH));
    assertThat(all(NoticeRecord.class).map(NoticeRecord::key))
        .containsExactlyInAnyOrder("lone", "thin");
    assertThat(all(EstimateRecord.class))
        .extracting(EstimateRecord::key, estimate -> estimate.model().rows())
        .containsExactly(tuple("k", 3L));
  }

  @Test
  void rowsThatWouldFillTheHeapAreRejected() throws Exception {
    StreamExecutionEnvironment env = environment(new Configuration());
    DataStream<Reading> readings = Pumps.source(env, Pumps.COUNT);
    double shareOf500Rows = 500.5 * (24 + 6 * Double.BYTES) / Runtime.getRuntime().maxMemory();
    out.from(
        new FitStep("fit", Fit.pca(FitSetup.of(settings()), 1), List.of(), shareOf500Rows)
            .addTo(
                readings,
                ElementSampler.of(
                    readings,
                    r -> "all",
                    Reading::values,
                    (envelope, row) -> RowCheck.parse(envelope, row, List.of()))));

    Flinks.submit(env).finish();

    assertThat(all(EstimateRecord.class).map(each -> each.model().rows())).containsExactly(500L);
    assertThat(all(RejectedRecord.class)).hasSize(Pumps.COUNT - 500);
    assertThat(all(RejectedRecord.class).findFirst().orElseThrow().reason())
        .contains("only its first 500 are fitted");
  }

  @Test
  void aMistakeIsRefusedByNameAsTheJobIsBuilt() {
    BoundedSparsePca step = BoundedSparsePca.of("fit", settings());
    DataStream<String> endless =
        environment(new Configuration())
            .fromSource(new Endless(), WatermarkStrategy.noWatermarks(), "Counter")
            .map(Long::toHexString);

    assertRefused("components", () -> BoundedSparsePca.of("fit", settings().components(0)));
    assertRefused("ridge", () -> BoundedSparsePca.of("fit", settings().ridge(1)));
    assertRefused("uid", () -> BoundedSparsePca.of("", settings()));
    assertRefused("components", () -> step.features(List.of("a")));
    assertRefused("flow", () -> step.features(List.of("flow", "flow")));
    assertRefused(
        "Counter' is unbounded", () -> step.apply(endless, line -> line, line -> new double[2]));
  }

  private static final class Endless extends NumberSequenceSource {
    private static final long serialVersionUID = 1L;

    Endless() {
      super(0, Long.MAX_VALUE - 1);
    }

    @Override
    public Boundedness getBoundedness() {
      return Boundedness.CONTINUOUS_UNBOUNDED;
    }
  }

  private static void assertRefused(String name, Runnable building) {
    assertThatThrownBy(building::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(name);
  }
}
