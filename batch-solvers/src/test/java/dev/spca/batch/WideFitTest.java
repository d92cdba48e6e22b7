package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.SparseModel;
import dev.spca.testkit.internal.problems.Baskets;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WideFitTest {
  private final Baskets baskets = new Baskets(2, 3000, 5, 1);
  private final List<Map<String, Double>> rows = baskets.take(3000);

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void sparseRowsGiveThePlantedGroupsAtAnyNumberOfSites(int count) {
    int each = rows.size() / count;
    Dataset[] sites =
        IntStream.range(0, count)
            .mapToObj(
                site ->
                    Dataset.ofSparse("site " + site, rows.subList(site * each, (site + 1) * each)))
            .toArray(Dataset[]::new);

    SparseModel model =
        BatchSparsePca.builder().components(2).trackedFeatures(50).build().fit(sites);

    assertThat(Baskets.supports(model)).isEqualTo(baskets.groups());
    assertThat(model.rows()).isEqualTo(rows.size());
    assertThat(model.features()).hasSize(50);
    double share =
        (double) rows.stream().filter(row -> row.containsKey("group1-1")).count() / rows.size();
    assertThat(model.center()[model.features().indexOf("group1-1")])
        .isCloseTo(share, within(1e-12));
  }
}
