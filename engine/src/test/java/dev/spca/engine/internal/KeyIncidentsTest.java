package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.ScoreRecord;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeyIncidentsTest {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f");

  private final List<double[]> rows = EngineHarness.rows(1500, 1);

  /** A key whose second feature is at fault from row 1,101 to its last. */
  private EngineHarness faulty(String... flags) {
    EngineHarness job = EngineHarness.with(flags);
    rows.subList(1100, 1500).forEach(row -> row[1] += 20);
    rows.forEach(row -> job.send("key", NAMES, row));
    return job;
  }

  private static Incident last(EngineHarness job) {
    List<IncidentRecord> records = job.published(IncidentRecord.class);
    return records.get(records.size() - 1).incident();
  }

  @Test
  void anIncidentThatOutlastsTheInputStaysOpenAndANoticeSaysSo() {
    EngineHarness job = faulty("alarm-after=1000");
    job.finish();

    assertThat(last(job).isOpen()).isTrue();
    assertThat(job.notices())
        .containsExactly(
            NoticeRecord.INCIDENT_UPDATED,
            NoticeRecord.INCIDENT_UPDATED,
            NoticeRecord.INCIDENT_OPEN);
    assertThat(job.published(ScoreRecord.class))
        .hasSizeGreaterThanOrEqualTo(400)
        .allMatch(each -> each.score().incident() && !each.score().alarm());
  }

  @Test
  void expiryClosesAnIncidentWithoutCallingItARecovery() {
    EngineHarness job = faulty("expire-after=30");
    job.pass(40);

    assertThat(last(job).reason()).contains(Incident.Reason.EXPIRED);
    assertThat(last(job).lastRow()).hasValue(1500);
  }

  @Test
  void aLastingIncidentThatIsNotLearnedAdvisesARefitOnce() {
    assertThat(faulty("skip-alarmed").notices())
        .containsExactly(NoticeRecord.INCIDENT_UPDATED, NoticeRecord.REFIT);
  }

  @Test
  void anIncidentOutlivesANewFeatureAndARestart() {
    EngineHarness job = faulty();
    long id = last(job).id();
    List<String> more = List.of("a", "b", "c", "d", "e", "f", "g");
    List<double[]> later = EngineHarness.rows(700, 2);
    for (int i = 0; i < later.size(); i++) {
      double[] row = Arrays.copyOf(later.get(i), 7);
      row[1] += 20;
      row[6] = Math.sin(i * i);
      job.send("key", more, row);
      if (i % 25 == 0) {
        job.restart();
      }
    }

    assertThat(job.published(IncidentRecord.class))
        .map(IncidentRecord::incident)
        .filteredOn(each -> each.id() == id && !each.isOpen())
        .singleElement()
        .satisfies(
            each -> {
              assertThat(each.reason()).contains(Incident.Reason.LEARNED);
              assertThat(each.culprits()).containsKey("b");
            });
  }
}
