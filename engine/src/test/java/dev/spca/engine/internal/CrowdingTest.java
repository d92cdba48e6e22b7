package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.RejectedRecord;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrowdingTest {
  @Test
  void theBudgetCountsNames() {
    EngineHarness job = EngineHarness.with();
    job.budgetBytes = 1_000_000;
    job.restart();

    for (int key = 0; key < 100; key++) {
      String pod = "pod-" + key;
      job.send(
          pod,
          IntStream.range(0, 100).mapToObj(j -> pod + "x".repeat(900) + j).toList(),
          new double[100]);
    }

    assertThat(job.store.keys()).hasSizeBetween(5, 11);
    assertThat(job.published(RejectedRecord.class)).hasSize(100 - job.store.keys().size());
  }

  /** A row takes 400 bytes, and the names x1 to x50 would take 2,500 more. */
  @Test
  void theBudgetDoesNotCountTheNamesThatAllArraysShare() {
    EngineHarness job =
        new EngineHarness(EngineHarness.settings(SampleOptions.defaults()).onTopic());
    job.budgetBytes = 200_000;

    for (int row = 0; row < 2; row++) {
      job.restart();
      for (int key = 0; key < 100; key++) {
        job.send("pod-" + key, List.of(), new double[50]);
      }
    }

    assertThat(job.published(RejectedRecord.class)).isEmpty();
    assertThat(job.store.keys()).hasSize(100);
  }

  @Test
  void aKeyWithAModelGoesOnWhenOthersHaveFilledTheBudget() {
    SampleOptions options =
        SampleOptions.defaults().with(new Intervals(Duration.ofSeconds(1), Duration.ZERO));
    EngineHarness job = new EngineHarness(EngineHarness.settings(options).onTopic());
    job.budgetBytes = 200_000;
    job.restart();
    RandomGenerator random = new SplittableRandom(1);

    for (int second = 0; second < 200; second++) {
      for (int key = 0; second == 100 && key < 1000; key++) {
        job.sendAt(0, "new-" + key, List.of("m"), 1);
      }
      for (int sensor = 0; sensor < (second == 100 ? 21 : 6); sensor++) {
        job.sendAt(1000L * second, "pump", List.of("m" + sensor), random.nextGaussian());
      }
    }
    job.finish();

    assertThat(job.published(RejectedRecord.class))
        .isNotEmpty()
        .noneMatch(each -> each.key().equals("pump"));
    assertThat(job.lastModel("pump").rows()).isEqualTo(200);
  }
}
