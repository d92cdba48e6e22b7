package dev.spca.core.internal.wide;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.Row;
import dev.spca.testkit.internal.problems.Baskets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SketchTest {
  private static final double FOREVER = Double.POSITIVE_INFINITY;

  private static Sketch.Shape shape(double halfLife, int tracked, int mostNames, long retireAfter) {
    return new Sketch.Shape(2, true, false, true, halfLife, tracked, mostNames, retireAfter);
  }

  private static Sketch learn(List<Map<String, Double>> rows, int blockSize, Sketch.Shape shape) {
    Sketch sketch = new Sketch(true);
    for (int from = 0; from < rows.size(); from += blockSize) {
      NamedRows block = new NamedRows();
      rows.subList(from, Math.min(rows.size(), from + blockSize))
          .forEach(row -> block.add(Row.of(row)));
      sketch.learn(block, shape, List.of());
    }
    return sketch;
  }

  private static double mean(
      List<Map<String, Double>> rows,
      double halfLife,
      ToDoubleFunction<Map<String, Double>> value) {
    double sum = 0;
    double weight = 0;
    for (int i = 0; i < rows.size(); i++) {
      double own = Math.pow(0.5, (rows.size() - 1 - i) / halfLife);
      sum += own * value.applyAsDouble(rows.get(i));
      weight += own;
    }
    return sum / weight;
  }

  @ParameterizedTest
  @CsvSource({"1, 7, Infinity", "2, 64, Infinity", "3, 300, Infinity", "4, 50, 120", "5, 1, 40"})
  void whileAllNamesAreTrackedTheCovarianceIsExactHoweverTheRowsAreCut(
      long seed, int blockSize, double halfLife) {
    List<Map<String, Double>> rows = new Baskets(2, 20, 3, seed).take(300);
    Sketch.Shape shape = shape(halfLife, 100, 100, Long.MAX_VALUE);

    Sketch sketch = learn(rows, blockSize, shape);

    int[] slots = sketch.features(shape);
    List<String> names = sketch.names().names(slots);
    PackedSymmetric covariance = sketch.covariance(slots);
    assertThat(names).hasSize(32);
    for (int b = 0; b < slots.length; b++) {
      for (int a = 0; a <= b; a++) {
        String first = names.get(a);
        String second = names.get(b);
        double expected =
            mean(
                    rows,
                    halfLife,
                    row -> row.getOrDefault(first, 0.0) * row.getOrDefault(second, 0.0))
                - mean(rows, halfLife, row -> row.getOrDefault(first, 0.0))
                    * mean(rows, halfLife, row -> row.getOrDefault(second, 0.0));
        assertThat(covariance.get(a, b)).isCloseTo(expected, within(1e-12));
      }
    }
  }

  @Test
  void aFullDictionaryKeepsThePlantedNamesAndStopsGrowing() {
    Baskets baskets = new Baskets(2, 1_000_000, 10, 1);
    List<Map<String, Double>> rows = baskets.take(8000);
    Sketch.Shape shape = shape(FOREVER, 30, 500, Long.MAX_VALUE);

    Sketch early = learn(rows.subList(0, 1000), 250, shape);
    Sketch late = learn(rows, 250, shape);

    assertThat(late.names().names(late.features(shape)))
        .containsAll(baskets.groups().get(0))
        .containsAll(baskets.groups().get(1));
    assertThat(late.bytes()).isCloseTo(early.bytes(), withinPercentage(2));
    long distinct = rows.stream().flatMap(row -> row.keySet().stream()).distinct().count();
    assertThat(late.namesSeen()).isCloseTo(distinct, withinPercentage(5));
  }

  @Test
  void aNameThatHasStoppedComingIsRetired() {
    List<Map<String, Double>> rows = new ArrayList<>(new Baskets(2, 5, 2, 1).take(200));
    rows.addAll(new Baskets(1, 5, 2, 2).take(200));

    Sketch sketch = learn(rows, 50, shape(FOREVER, 100, 100, 150));

    assertThat(sketch.names().names()).contains("group1-1").doesNotContain("group2-1");
  }
}
