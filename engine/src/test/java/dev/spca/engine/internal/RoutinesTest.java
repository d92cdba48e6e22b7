package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.Scorer;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.Records;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.InputOptions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Seasons, pauses, held values and directions on a topic, with a restart now and then. */
class RoutinesTest {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f");
  private static final long FIVE_MINUTES = 300_000;

  private static EngineHarness job(List<String> input, String... flags) {
    OptionValues values = new OptionValues();
    for (String flag : input) {
      String[] parts = flag.split("=", 2);
      set(
          values,
          InputOptions.ALL.options().stream()
              .filter(each -> each.name().equals(parts[0]))
              .findFirst()
              .orElseThrow(),
          parts[1]);
    }
    return new EngineHarness(
        EngineHarness.settings(InputOptions.read(values, 5000).samples(), flags).onTopic());
  }

  private static <T> void set(OptionValues values, Option<T> option, String text) {
    values.set(option, option.parse(text));
  }

  private static void send(EngineHarness job, List<String> names, List<double[]> rows) {
    for (int i = 0; i < rows.size(); i++) {
      job.sendAt(i * FIVE_MINUTES, "k", names, rows.get(i));
      if (i % 701 == 700) {
        job.restart();
      }
    }
  }

  private static List<Incident> closed(EngineHarness job) {
    return job.published(IncidentRecord.class).stream()
        .map(IncidentRecord::incident)
        .filter(each -> !each.isOpen())
        .toList();
  }

  @Test
  void aNightlyBackupIsAFaultOnlyWhenItIsSkippedAndTheModelSaysTheSame() {
    EngineHarness job = job(List.of("time=t"), "season=1d", "scores=all");
    List<double[]> rows = EngineHarness.rows(288 * 12, 1);
    int skipped = 288 * 10 + 24;
    IntStream.range(0, rows.size())
        .filter(i -> i % 288 / 12 == 2 && i / 12 != skipped / 12)
        .forEach(i -> rows.get(i)[0] += 40);

    send(job, NAMES, rows);
    job.finish();

    assertThat(closed(job).stream().filter(Incident::critical))
        .singleElement()
        .matches(each -> each.firstRow() == skipped + 1);
    Score.Culprit culprit =
        job.published(ScoreRecord.class).get(skipped + 3).score().culprits().get(0);
    assertThat(culprit.expected().orElseThrow())
        .isCloseTo(culprit.reading().orElseThrow() + 40, within(6.0));
    EstimateRecord last =
        job.published(EstimateRecord.class).get(job.published(EstimateRecord.class).size() - 1);
    SparseModel model = ((EstimateRecord) Records.parse(Records.toJson(last))).model();
    assertThat(model.rows()).isEqualTo(rows.size());
    Scorer scorer = model.scorer();
    assertThat(
            IntStream.range(288 * 9, rows.size())
                .filter(
                    i ->
                        scorer
                            .score(Instant.ofEpochMilli(i * FIVE_MINUTES), rows.get(i))
                            .critical()))
        .isNotEmpty()
        .allMatch(i -> i > skipped && i < skipped + 40);
  }

  @Test
  void aRowWithoutATimeIsSetAsideUnderASeason() {
    EngineHarness job = job(List.of(), "season=1w");

    job.send("k", NAMES, new double[6]);

    assertThat(job.published(RejectedRecord.class))
        .singleElement()
        .matches(each -> each.reason().contains("--time"));
  }

  @Test
  void pausedRowsAreNeitherJudgedNorLearned() {
    EngineHarness job = job(List.of("pause-when=service"));
    EngineHarness without = job(List.of());
    List<double[]> rows = EngineHarness.rows(1500, 1);
    List<double[]> marked =
        new ArrayList<>(rows.stream().map(row -> Arrays.copyOf(row, 7)).toList());
    marked.addAll(900, Collections.nCopies(200, new double[] {99, 0, 0, 0, 0, 0, 1}));

    send(job, List.of("a", "b", "c", "d", "e", "f", "Service"), marked);
    send(without, NAMES, rows);
    job.finish();
    without.finish();

    assertThat(job.lastModel("k").components()).isEqualTo(without.lastModel("k").components());
    assertThat(job.lastModel("k").features()).isEqualTo(NAMES);
    assertThat(job.lastModel("k").rows()).isEqualTo(1700);
    assertThat(job.published(IncidentRecord.class)).isEmpty();
  }

  @Test
  void aHeldValueIsTheLastReadingAndFillsSilentIntervalsForAWhile() {
    SampleOptions options =
        SampleOptions.defaults()
            .with(new Intervals(Duration.ofSeconds(1), Duration.ZERO, Duration.ofSeconds(2)));
    RowAssembler assembler = new RowAssembler();
    List<Parsed> rows = new ArrayList<>();

    for (int[] reading : new int[][] {{100, 1}, {900, 3}, {5000, 7}}) {
      assembler.add(
          new Sample(
              "k",
              new double[] {reading[1]},
              List.of("a"),
              Origin.line("f", 1),
              new byte[0],
              reading[0]),
          options,
          rows::add);
    }
    assembler.flush(options, rows::add);

    assertThat(rows.stream().map(Sample.class::cast).map(row -> row.time() + "=" + row.values()[0]))
        .containsExactly("0=2.0", "1000=3.0", "2000=3.0", "5000=7.0");
  }

  @Test
  void directionsMayCrossNorthAndAreBlamedByTheirOwnName() {
    EngineHarness job = job(List.of("angles=*_deg"), "standardize");
    RandomGenerator random = new SplittableRandom(1);
    List<double[]> rows = new ArrayList<>();
    double wind = 0;
    for (int i = 0; i < 3000; i++) {
      wind = 0.9 * wind + 12 * random.nextGaussian();
      double[] row = {wind, wind, wind + (i >= 2500 && i < 2560 ? 30 : 0)};
      rows.add(
          Arrays.stream(row)
              .map(angle -> (angle + 2 * random.nextGaussian() + 720) % 360)
              .toArray());
    }

    send(job, List.of("vane_deg", "nacelle_deg", "mast_deg"), rows);

    assertThat(closed(job))
        .singleElement()
        .matches(each -> each.firstRow() == 2501 && each.culprits().get("mast_deg") > 0.5);
  }

  @Test
  void anOpenIncidentSaysWhenItBecomesCriticalAndWhenAnotherFeatureIsToBlame() {
    EngineHarness job = job(List.of("time=t"));
    List<double[]> rows = EngineHarness.rows(1400, 1);
    IntStream.range(1200, 1400).forEach(i -> rows.get(i)[i < 1300 ? 0 : 4] += 15);

    send(job, NAMES, rows);
    job.sendAt(0, "k", NAMES, rows.get(1399));

    assertThat(job.published(IncidentRecord.class)).hasSize(1);
    assertThat(
            job.published(NoticeRecord.class).stream()
                .flatMap(notice -> notice.incident().stream()))
        .allMatch(Incident::critical)
        .extracting(each -> each.culprits().keySet().iterator().next())
        .containsExactly("a", "e");
    assertThat(job.notices()).containsOnlyOnce(NoticeRecord.TIME_REVERSED);
  }
}
