package dev.spca.flink.api;

import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.engine.internal.Engine;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.MapKeyStore;
import dev.spca.engine.internal.StateBudget;
import dev.spca.flink.internal.rows.RowCheck;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.source.legacy.SourceFunction;
import org.apache.flink.streaming.api.operators.StreamSource;
import org.apache.flink.streaming.api.watermark.Watermark;

/** Two pumps' readings, one a second, with gaps, a fault and a value that cannot be learned. */
public final class Pumps {
  static final List<String> FEATURES = List.of("a", "b", "c", "d", "e", "f");
  static final List<String> KEYS = List.of("north", "south");
  static final int COUNT = 3300;

  /** Inside the fault, and inside a mini-batch. */
  static final int STOP = 2601;

  static final List<Reading> READINGS = readings();

  /** Public, so that Flink serializes it without Kryo. */
  public record Reading(String pump, long time, double[] values) {}

  private Pumps() {}

  private static List<Reading> readings() {
    Random random = new Random(1);
    List<Reading> readings = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      double[] values =
          IntStream.range(0, 6).mapToDouble(j -> causes[j / 3] + random.nextGaussian()).toArray();
      values[1] += i % 2 == 0 && i >= 2560 && i < 2660 ? 12 : 0;
      values[4] = i % 97 == 50 ? Double.NaN : values[4];
      values[5] = i == 777 ? 1e200 : values[5];
      readings.add(new Reading(KEYS.get(i % 2), 1_790_000_000_000L + 1000L * i, values));
    }
    return readings;
  }

  /** What the engine publishes for the readings, with the settings that the tests use. */
  static List<OutputRecord> expected() {
    OptionValues values =
        new OptionValues()
            .set(ModelOptions.STANDARDIZE, true)
            .set(Settings.HALF_LIFE, 2000.0)
            .set(Settings.EMIT_EVERY, 500L)
            .set(ModelOptions.ALARM_RATE, 0.02)
            .set(EngineSettings.SCORES, RowProcessor.Scores.ALL)
            .set(EngineSettings.EMIT_IDLE, Duration.ZERO);
    List<OutputRecord> records = new ArrayList<>();
    Engine engine =
        new Engine(
            EngineSettings.of(values, SampleOptions.defaults(), new double[0][]),
            null,
            new MapKeyStore(),
            StateBudget.unlimited(),
            () -> 0,
            records::add);
    for (Reading reading : READINGS) {
      Envelope envelope =
          new Envelope(reading.pump, Origin.line("pumps", 1), new byte[0], reading.time);
      engine.accept(RowCheck.parse(envelope, reading.values, FEATURES));
    }
    KEYS.forEach(engine::finish);
    return records;
  }

  /**
   * The readings before {@code count}, which begin at the stop if the job is restored. Unless they
   * are all, the source then waits.
   */
  @SuppressWarnings("deprecation") // the savepoints were taken of this kind of source
  static DataStream<Reading> source(StreamExecutionEnvironment env, int count) {
    int from = env.getConfiguration().get(StateRecoveryOptions.SAVEPOINT_PATH) == null ? 0 : STOP;
    StreamSource<Reading, Source> source = new StreamSource<>(new Source(from, count));
    return new DataStreamSource<>(
            env, Types.POJO(Reading.class), source, false, "Pumps", Boundedness.BOUNDED)
        .uid("readings");
  }

  @SuppressWarnings("deprecation")
  private static final class Source implements SourceFunction<Reading> {
    private static final long serialVersionUID = 1L;

    private final int from;
    private final int to;
    private final Semaphore cancelled = new Semaphore(0);

    Source(int from, int to) {
      this.from = from;
      this.to = to;
    }

    @Override
    public void run(SourceContext<Reading> out) {
      for (Reading next : READINGS.subList(from, to)) {
        out.collectWithTimestamp(next, next.time);
        out.emitWatermark(new Watermark(next.time - 1));
      }
      if (to < COUNT) {
        cancelled.acquireUninterruptibly();
      }
    }

    @Override
    public void cancel() {
      cancelled.release();
    }
  }
}
