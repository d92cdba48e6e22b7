package dev.spca.engine.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WideKeysTest {
  private final List<Map<String, Double>> rows = baskets();

  /** The features that are high in dense rows, and a few of 3,000 rare names. */
  private static List<Map<String, Double>> baskets() {
    RandomGenerator random = new SplittableRandom(1);
    List<Map<String, Double>> baskets = new ArrayList<>();
    for (double[] dense : EngineHarness.rows(1500, 1)) {
      Map<String, Double> row = new LinkedHashMap<>();
      IntStream.range(0, dense.length)
          .filter(j -> dense[j] > 0)
          .forEach(j -> row.put("x" + j, dense[j]));
      random.ints(5, 0, 3000).forEach(item -> row.put("item" + item, random.nextDouble()));
      baskets.add(row);
    }
    return baskets;
  }

  private static EngineHarness job(FieldOptions.Absent absent, String... flags) {
    SampleOptions samples =
        SampleOptions.defaults()
            .withFeatureLimit(SampleOptions.WIDEST_ROW)
            .with(FieldOptions.NONE.with(absent));
    return new EngineHarness(EngineHarness.settings(samples, flags));
  }

  private static void send(EngineHarness job, String key, Map<String, Double> row) {
    job.send(key, List.copyOf(row.keySet()), row.values().stream().mapToDouble(x -> x).toArray());
  }

  @ParameterizedTest
  @EnumSource(FieldOptions.Absent.class)
  void restartsChangeNoRecord(FieldOptions.Absent absent) {
    String[] flags = {"tracked-features=40", "half-life=600", "scores=all", "emit-every=200"};
    EngineHarness steady = job(absent, flags);
    EngineHarness restarted = job(absent, flags);

    for (int i = 0; i < rows.size(); i++) {
      send(steady, "shop", rows.get(i));
      send(restarted, "shop", rows.get(i));
      if (i < 20 || i % 97 == 0) {
        restarted.restart();
      }
    }

    assertThat(steady.published(RejectedRecord.class)).isEmpty();
    assertThat(steady.lastModel("shop").breadth()).isPresent();
    assertThat(restarted.json()).isEqualTo(steady.json());
  }

  @Test
  void aKeyWhoseNamesKeepComingBecomesWideAndSaysSo() {
    EngineHarness job = job(FieldOptions.Absent.MISSING);
    List<double[]> steady = EngineHarness.rows(400, 1);

    for (int i = 0; i < steady.size(); i++) {
      List<String> names = new ArrayList<>(List.of("a", "b", "c", "d", "e", "f"));
      names.addAll(List.of("pod" + i, "login" + i, "visit" + i));
      job.send("host", names, Arrays.copyOf(steady.get(i), names.size()));
    }
    job.finish();

    assertThat(job.notices()).containsOnlyOnce(NoticeRecord.FEATURES_TRACKED);
    assertThat(job.lastModel("host").rows()).isEqualTo(400);
    assertThat(job.lastModel("host").components())
        .extracting(each -> each.loadings().keySet())
        .containsExactly(Set.of("a", "b", "c"), Set.of("d", "e", "f"));
  }

  @Test
  void aNegativeCountIsRejectedAndTheKeyGoesOn() {
    EngineHarness job = job(FieldOptions.Absent.ZERO, "transform=log", "tracked-features=40");

    rows.subList(0, 100).forEach(row -> send(job, "shop", row));
    send(job, "shop", Map.of("x1", -3.0));
    job.finish();

    assertThat(job.published(RejectedRecord.class))
        .extracting(RejectedRecord::cause)
        .containsExactly(RejectionCause.OUT_OF_RANGE);
    assertThat(job.lastModel("shop").rows()).isEqualTo(100);
  }
}
