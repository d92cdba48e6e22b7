package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.SparseModel;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.sample.Command;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Settings by pattern, and commands to keys. */
class KeyCommandsTest {
  private static final List<double[]> ROWS = EngineHarness.rows(900, 1);
  private static final long NO_END = Long.MAX_VALUE;

  private static EngineSettings withPumps(String... flags) {
    return EngineHarness.settings(List.of(), "components=1")
        .with(
            List.of(
                new EngineSettings.KeyRule("pump-*", EngineHarness.settings(List.of(), flags)),
                new EngineSettings.KeyRule(
                    "p*", EngineHarness.settings(List.of(), "components=4"))));
  }

  private static SparseModel alone(List<double[]> rows, String... flags) {
    EngineHarness job = EngineHarness.with(flags);
    job.send("k", rows);
    job.finish();
    return job.lastModel("k");
  }

  private static void assertLearned(EngineHarness job, String key, SparseModel expected) {
    job.finish();
    assertThat(job.lastModel(key).rows()).isEqualTo(expected.rows());
    assertThat(job.lastModel(key).center()).isEqualTo(expected.center());
    assertThat(job.lastModel(key).components()).isEqualTo(expected.components());
  }

  private static void assertMeans(EngineHarness job, List<double[]> learned) {
    job.finish();
    assertThat(job.lastModel("k").center()).containsExactly(alone(learned).center(), within(1e-12));
  }

  private static List<double[]> shifted(List<double[]> rows) {
    return rows.stream()
        .map(
            row -> {
              double[] moved = row.clone();
              moved[0] += 40;
              return moved;
            })
        .toList();
  }

  @Test
  void aKeyLearnsWithTheFirstSettingsThatMatchIt() {
    EngineHarness job = new EngineHarness(withPumps("components=2", "standardize"));
    job.send("pump-1", ROWS);
    job.send("fan-1", ROWS);

    assertLearned(job, "pump-1", alone(ROWS, "components=2", "standardize"));
    assertLearned(job, "fan-1", alone(ROWS, "components=1"));
  }

  @Test
  void aKeyKeepsItsNumberOfComponentsUntilItIsReset() {
    EngineHarness job = new EngineHarness(withPumps("components=2"));
    job.send("pump-1", ROWS.subList(0, 300));
    job.restart(withPumps("components=3"));
    job.send("pump-1", ROWS.subList(300, 600));

    assertThat(job.notices()).contains(NoticeRecord.SETTINGS_KEPT);
    assertThat(job.lastModel("pump-1").components()).hasSize(2);

    job.obey(Command.Verb.RESET, "pump-1", NO_END);
    job.restart();
    job.send("pump-1", ROWS.subList(600, 900));

    assertLearned(job, "pump-1", alone(ROWS.subList(600, 900), "components=3"));
  }

  @Test
  void aPausedKeyIsNeitherJudgedNorLearnedEvenAfterARestart() {
    EngineHarness job = EngineHarness.with();
    job.send("k", ROWS.subList(0, 600));
    job.obey(Command.Verb.PAUSE, "k", NO_END);
    job.restart();
    int before = job.records.size();
    job.send("k", shifted(ROWS));

    assertThat(job.records).hasSize(before);

    job.obey(Command.Verb.RESUME, "k", NO_END);
    job.send("k", ROWS.subList(600, 900));

    assertMeans(job, ROWS);
    assertThat(job.published(NoticeRecord.class))
        .map(NoticeRecord::message)
        .contains("paused after row 600");
  }

  @Test
  void aPauseEndsWithTheFirstRowOfItsEnd() {
    EngineHarness job = EngineHarness.with();
    for (int i = 0; i < ROWS.size(); i++) {
      if (i == 300) {
        job.obey(Command.Verb.PAUSE, "k", 700);
      }
      job.sendAt(i, "k", List.of(), ROWS.get(i));
    }
    assertMeans(job, Stream.concat(ROWS.stream().limit(300), ROWS.stream().skip(700)).toList());
    assertThat(job.notices()).containsSubsequence(NoticeRecord.PAUSED, NoticeRecord.RESUMED);
  }

  @ParameterizedTest
  @EnumSource(names = {"PAUSE", "RESET"})
  void aCommandClosesTheOpenIncident(Command.Verb verb) {
    EngineHarness job = EngineHarness.with();
    job.send("k", ROWS);
    job.send("k", shifted(ROWS.subList(0, 20)));
    assertThat(job.published(IncidentRecord.class))
        .last()
        .matches(last -> last.incident().isOpen());

    job.obey(verb, "k", NO_END);

    assertThat(job.published(IncidentRecord.class))
        .last()
        .matches(last -> !last.incident().isOpen());
  }
}
