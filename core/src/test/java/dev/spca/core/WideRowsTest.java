package dev.spca.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.testkit.internal.problems.Baskets;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WideRowsTest {
  private final Baskets baskets = new Baskets(2, 3000, 5, 1);
  private final List<Map<String, Double>> rows = baskets.take(4000);

  private static OnlineSparsePca.Builder settings() {
    return OnlineSparsePca.builder().components(2).trackedFeatures(60);
  }

  private SparseModel model() {
    OnlineSparsePca pca = settings().build();
    rows.forEach(pca::update);
    return pca.model();
  }

  @Test
  void sparseRowsGiveThePlantedGroupsAndSharesOfTheVarianceOfAllNames() {
    SparseModel model = model();

    Set<String> names =
        rows.stream().flatMap(row -> row.keySet().stream()).collect(Collectors.toSet());
    double total =
        names.stream()
            .mapToDouble(
                name ->
                    (double) rows.stream().filter(row -> row.containsKey(name)).count()
                        / rows.size())
            .map(share -> share * (1 - share))
            .sum();
    assertThat(Baskets.supports(model)).isEqualTo(baskets.groups());
    assertThat(model.features()).hasSize(60);
    assertThat(model.breadth().orElseThrow().namesSeen()).isEqualTo(names.size());
    assertThat(model.spectrum().orElseThrow().totalVariance())
        .isCloseTo(total, within(0.01 * total));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 100, 1501})
  void aSavedLearnerCarriesOnAsIfItHadNotStopped(int stop, @TempDir Path folder)
      throws IOException {
    OnlineSparsePca whole = settings().halfLife(1000).build();
    rows.subList(0, stop).forEach(whole::update);
    Path saved = folder.resolve("learner");
    whole.save(saved);

    OnlineSparsePca loaded = OnlineSparsePca.load(saved);

    for (Map<String, Double> row : rows.subList(stop, rows.size())) {
      assertThat(loaded.scoreAndUpdate(row)).isEqualTo(whole.scoreAndUpdate(row));
    }
    assertThat(loaded.model().components()).isEqualTo(whole.model().components());
    assertThat(loaded.model().breadth()).isEqualTo(whole.model().breadth());
  }

  @Test
  void aBurstOfAnUntrackedNameIsAnIncidentButAnUnseenNameIsNoAlarm() {
    SparseModel model = model();
    String untracked = model.breadth().orElseThrow().untracked().get(0);
    Scorer plain = model.scorer();
    Scorer strangers = model.scorer();
    Scorer burst = model.scorer();

    for (Map<String, Double> row : baskets.take(20)) {
      assertThat(strangers.score(with(row, "never seen", 50)).alarm())
          .isEqualTo(plain.score(row).alarm());
      burst.score(with(row, untracked, 50));
    }

    assertThat(plain.openIncident()).isEmpty();
    assertThat(burst.openIncident().orElseThrow().culprits().keySet()).first().isEqualTo(untracked);
  }

  private static Map<String, Double> with(Map<String, Double> row, String name, double value) {
    Map<String, Double> more = new LinkedHashMap<>(row);
    more.put(name, value);
    return more;
  }

  @Test
  void aTransformGivesWhatTransformedRowsGiveAndTravelsWithTheModel() {
    double[][] counts =
        Arrays.stream(new Planted(60, 1).next(300).toRows())
            .map(row -> Arrays.stream(row).map(Math::exp).toArray())
            .toArray(double[][]::new);
    double[][] logs =
        Arrays.stream(counts)
            .map(row -> Arrays.stream(row).map(Math::log1p).toArray())
            .toArray(double[][]::new);
    OnlineSparsePca transforming = OnlineSparsePca.builder().transform(Transform.LOG).build();
    OnlineSparsePca plain = OnlineSparsePca.builder().build();

    transforming.update(counts);
    plain.update(logs);

    assertThat(transforming.model().components()).isEqualTo(plain.model().components());
    assertThat(transforming.model().scorer().score(counts[0]))
        .isEqualTo(plain.model().scorer().score(logs[0]));
    double[] negative = counts[0].clone();
    negative[0] = -2;
    assertThatThrownBy(() -> transforming.update(negative))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("negative");
  }
}
