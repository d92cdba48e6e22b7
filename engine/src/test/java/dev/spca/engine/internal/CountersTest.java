package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CountersTest {
  private static final List<String> NAMES = List.of("sent_total", "b", "c", "d", "e", "f");

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aCounterOnATopicGivesTheModelOfItsIncreasesAcrossRestarts(int everySeconds) {
    SampleOptions options =
        SampleOptions.defaults()
            .with(FieldOptions.NONE.withCounters(List.of("*_total")))
            .with(new Intervals(Duration.ofSeconds(everySeconds), Duration.ZERO));
    EngineHarness job = new EngineHarness(EngineHarness.settings(options).onTopic());
    EngineHarness plain = EngineHarness.with();
    double total = 1e6;
    long time = 1_790_000_000_000L;
    List<double[]> rows = EngineHarness.rows(300, 1);
    for (int i = 0; i < rows.size(); i++, time += 1000) {
      double[] row = rows.get(i);
      double rise = Math.rint(50 + row[0]);
      total = i == 150 ? 3 : total + rise;
      if (everySeconds > 0 && i % 2 == 0) {
        job.sendAt(time, "k", NAMES.subList(0, 1), total - 2);
      }
      row[0] = total;
      job.sendAt(time + 500, "k", NAMES, row);
      row[0] = i == 0 || i == 150 ? Double.NaN : rise;
      plain.send("k", NAMES, row);
      if (i % 70 == 0) {
        job.restart();
      }
    }
    job.finish();
    plain.finish();

    assertThat(job.lastModel("k").center()).isEqualTo(plain.lastModel("k").center());
    assertThat(job.lastModel("k").components()).isEqualTo(plain.lastModel("k").components());
    assertThat(job.notices()).isEmpty();
  }

  @Test
  void aCounterAndACodeAreEachNamedOnceWithTheirFlag() {
    EngineHarness job = EngineHarness.with();
    double total = 0;
    List<double[]> rows = EngineHarness.rows(1000, 1);
    for (int i = 0; i < rows.size(); i++) {
      double[] row = rows.get(i);
      total += 50 + row[0];
      row[0] = total;
      row[2] = i > 400 && i % 30 == 0 ? -200 : row[2];
      row[3] = Math.rint(row[3]) - 200; // its ordinary level
      row[4] = i;
      job.send("k", NAMES, row);
      if (i % 50 == 0) {
        job.restart();
      }
    }

    assertThat(job.published(NoticeRecord.class))
        .extracting(NoticeRecord::message)
        .satisfiesExactly(
            first -> assertThat(first).startsWith("'sent_total':").contains("--counters"),
            second -> assertThat(second).startsWith("'c':").endsWith("--missing -200"));
  }
}
