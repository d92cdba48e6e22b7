package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.sample.Command;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.testkit.internal.fixtures.Nearly;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A key that a release stored carries on as one that was never stopped. The fixtures are never
 * changed; {@code -Dspca.fixtures=VERSION} writes those of a new version.
 */
@ParameterizedClass(name = "format {0}")
@ValueSource(ints = {2, 3})
class StoredKeysTest {
  private static final String KEY = "pump";
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f");
  private static final long START = 1_790_000_000_000L;
  private static final int STOP = 1230;
  private static final int STEPS = 1700;

  /** From java.util.Random, whose sequence is fixed for good. */
  private static final double[][] ROWS = rows();

  @Parameter int version;

  private static double[][] rows() {
    Random random = new Random(1);
    double[][] rows = new double[STEPS][NAMES.size()];
    for (double[] row : rows) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      Arrays.setAll(row, j -> causes[j / 3] + random.nextGaussian());
    }
    return rows;
  }

  @Test
  void anOpenIncidentClosesUnderItsIdWithItsCulprit() throws IOException {
    EngineHarness resumed =
        resume(
            "open-incident",
            SampleOptions.defaults(),
            (engine, i) -> {
              double[] row = ROWS[i].clone();
              row[1] += (i >= 700 && i < 720) || (i >= 1180 && i < 1260) ? 15 : 0;
              engine.send(KEY, NAMES, row);
            });

    Incident closed = resumed.published(IncidentRecord.class).get(0).incident();
    assertThat(closed.isOpen()).isFalse();
    assertThat(closed.id()).isEqualTo(2);
    assertThat(closed.firstRow()).isBetween(1181L, 1183L);
    assertThat(closed.culprits().keySet()).startsWith("b");
  }

  @Test
  void openRowsKeepTheReadingsThatTheyHad() throws IOException {
    Intervals intervals = new Intervals(Duration.ofSeconds(4), Duration.ofSeconds(8));
    EngineHarness resumed =
        resume(
            "open-rows",
            SampleOptions.defaults().with(intervals),
            (engine, i) -> {
              for (int j = 0; j < NAMES.size(); j++) {
                engine.sendAt(START + 1000L * i, KEY, List.of(NAMES.get(j)), ROWS[i][j]);
              }
            });

    assertThat(resumed.published(ScoreRecord.class).get(0).time().orElseThrow())
        .isLessThan(START + 1000L * (STOP - 8));
    assertThat(resumed.lastModel(KEY).rows()).isEqualTo(STEPS / 4);
  }

  @Test
  void aCounterRisesFromItsStoredValue() throws IOException {
    FieldOptions counters = FieldOptions.NONE.withCounters(List.of("a"));
    EngineHarness resumed =
        resume(
            "counters",
            SampleOptions.defaults().with(counters),
            (engine, i) -> {
              double[] row = ROWS[i].clone();
              row[0] = IntStream.rangeClosed(0, i).mapToDouble(t -> 50 + ROWS[t][0]).sum();
              engine.send(KEY, NAMES, row);
            });

    assertThat(resumed.lastModel(KEY).center()[0]).isBetween(49.0, 51.0);
  }

  @Test
  void aFeatureThatTheModelLacksYetJoinsIt() throws IOException {
    EngineHarness resumed =
        resume(
            "late-feature",
            SampleOptions.defaults(),
            (engine, i) -> {
              int width = i < 900 ? 4 : i < STOP - 10 ? 5 : 6;
              engine.send(KEY, NAMES.subList(0, width), Arrays.copyOf(ROWS[i], width));
            });

    assertThat(resumed.notices()).doesNotContain(NoticeRecord.FEATURES_ADDED);
    assertThat(resumed.lastModel(KEY).components().get(1).loadings()).containsKeys("d", "e", "f");
  }

  @Test
  void aWideKeyKeepsItsSketchAndTheNamesThatItTracks() throws IOException {
    assumeTrue(version >= 3);
    EngineHarness resumed =
        resume(
            "wide-key",
            SampleOptions.defaults(),
            (engine, i) -> {
              List<String> names =
                  Stream.concat(NAMES.stream(), Stream.of("pod-" + i / 40)).toList();
              double[] row = Arrays.copyOf(ROWS[i], names.size());
              row[NAMES.size()] = 0.1 * (i % 7);
              engine.send(KEY, names, row);
            },
            "tracked-features=8");

    assertThat(resumed.lastModel(KEY).breadth().orElseThrow().namesSeen()).isEqualTo(49);
    assertThat(resumed.lastModel(KEY).components())
        .map(each -> String.join("", each.loadings().keySet()))
        .containsExactlyInAnyOrder("abc", "def");
  }

  @Test
  void aSeasonStillKnowsTheDailyPeak() throws IOException {
    assumeTrue(version >= 3);
    EngineHarness resumed =
        resume(
            "season",
            SampleOptions.defaults(),
            (engine, i) -> {
              double[] row = ROWS[i].clone();
              row[1] += i % 288 >= 100 && i % 288 < 120 ? 30 : 0;
              engine.sendAt(START + 300_000L * i, KEY, NAMES, row);
            },
            "season=1d");

    assertThat(resumed.lastModel(KEY).season()).isPresent();
    assertThat(resumed.published(IncidentRecord.class))
        .noneMatch(each -> each.incident().critical());
  }

  @Test
  void aPauseLastsUntilItsEnd() throws IOException {
    assumeTrue(version >= 3);
    EngineHarness resumed =
        resume(
            "pause",
            SampleOptions.defaults(),
            (engine, i) -> {
              if (i == 1200) {
                engine.obey(Command.Verb.PAUSE, KEY, START + 1300);
              }
              engine.sendAt(
                  START + i,
                  KEY,
                  NAMES,
                  Arrays.stream(ROWS[i]).map(x -> i >= 1200 && i < 1300 ? 50 : x).toArray());
            });

    assertThat(resumed.notices()).containsOnlyOnce(NoticeRecord.RESUMED);
    assertThat(resumed.lastModel(KEY).center()[0]).isBetween(-1.0, 1.0);
  }

  @Test
  void aCriticalIncidentStaysCritical() throws IOException {
    assumeTrue(version >= 3);
    EngineHarness resumed =
        resume(
            "critical-incident",
            SampleOptions.defaults(),
            (engine, i) -> {
              double[] row = ROWS[i].clone();
              row[4] += i >= 1200 && i < STOP + 1 ? 25 : 0;
              engine.send(KEY, NAMES, row);
            });

    assertThat(resumed.published(ScoreRecord.class).get(0).score().critical()).isTrue();
    assertThat(resumed.published(IncidentRecord.class).get(0).incident())
        .matches(closed -> closed.critical() && !closed.isOpen());
  }

  /** Takes the steps after the stop from a fixture, and compares with a run of all steps. */
  private EngineHarness resume(
      String name, SampleOptions samples, ObjIntConsumer<EngineHarness> step, String... more)
      throws IOException {
    String[] flags =
        Stream.concat(Stream.of("scores=all", "emit-idle=0", "emit-every=200"), Stream.of(more))
            .toArray(String[]::new);
    EngineSettings settings = EngineHarness.settings(samples, flags).onTopic();
    Path fixture = Path.of("src/test/resources/format-" + version, name);
    EngineHarness whole = new EngineHarness(settings);
    IntStream.range(0, STOP).forEach(i -> step.accept(whole, i));
    if (version == Integer.getInteger("spca.fixtures", 0)) {
      whole.save(KEY, fixture);
    }
    whole.records.clear();
    EngineHarness resumed = new EngineHarness(settings);
    resumed.line = whole.line;
    resumed.load(KEY, fixture);

    for (EngineHarness engine : List.of(whole, resumed)) {
      IntStream.range(STOP, STEPS).forEach(i -> step.accept(engine, i));
      engine.finish();
    }

    Nearly.requireEqual(resumed.json(), whole.json(), version);
    return resumed;
  }
}
