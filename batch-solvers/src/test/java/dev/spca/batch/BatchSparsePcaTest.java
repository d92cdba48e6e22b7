package dev.spca.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Decaying;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

class BatchSparsePcaTest {
  private static final Matrix ROWS = Decaying.rows(60, 3, 1.5, 1);
  private static final BatchSparsePca PCA = BatchSparsePca.builder().build();
  private static final Dataset NORTH = site("north.csv", ROWS, "temp", "flow", "rpm");

  private static Dataset site(String name, Matrix rows, String... features) {
    return Dataset.of(name, List.of(features), rows.toRows());
  }

  private static void assertRefused(Runnable mistake, String message) {
    assertThatThrownBy(mistake::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void columnsInAnotherOrderAreMatchedByName() {
    Dataset south = site("south.csv", ROWS.selectColumns(2, 0, 1), "rpm", "temp", "flow");

    assertThat(PCA.fit(NORTH, south).components()).isEqualTo(PCA.fit(NORTH, NORTH).components());
  }

  @Test
  void arraysAreFittedAsTheirDatasetIs() {
    SparseModel expected = PCA.fit(Dataset.of(ROWS.toRows()));
    INDArray view = Nd4j.create(ROWS.transpose().toRows()).transpose();

    assertThat(PCA.fit(ROWS.toRows()).components()).isEqualTo(expected.components());
    assertThat(PCA.fit(view).components()).isEqualTo(expected.components());
    assertThat(PCA.fit(Dataset.of("north.csv", List.of("temp", "flow", "rpm"), view)).components())
        .isEqualTo(PCA.fit(NORTH).components());
  }

  @Test
  void aColumnThatOneSiteLacksIsNamedWithBothFiles() {
    Dataset fewer = site("south.csv", ROWS.firstColumns(2), "temp", "flow");

    assertRefused(() -> PCA.fit(NORTH, fewer), "south.csv has no column rpm, which north.csv has");
    assertRefused(() -> PCA.fit(fewer, NORTH), "south.csv has no column rpm, which north.csv has");
  }

  @Test
  void dataThatCannotBeFittedIsRefusedWithTheCause() {
    assertRefused(() -> PCA.fit(Dataset.of()), "no rows");
    assertRefused(() -> PCA.fit(Dataset.of(ROWS.row(0), ROWS.row(1))), "at least 3 rows");
    assertRefused(() -> PCA.fit(Dataset.of(ROWS.map(x -> 7).toRows())), "nothing to fit");
    assertRefused(
        () -> BatchSparsePca.builder().components(4).build().fit(NORTH), "components is 4");
    assertRefused(() -> site("a.csv", ROWS, "x", "y", "x"), "a.csv has two columns named x");
    assertRefused(() -> site("a.csv", ROWS.times(1e200), "x", "y", "z"), "a.csv, row 1: x is");
  }

  @Test
  void aMatrixThatIsNoCovarianceIsRefusedWithTheCause() {
    assertRefused(() -> PCA.fitCovariance(NORTH, 10), "60 rows and 3 columns");
    assertRefused(() -> PCA.fitCovariance(twoByTwo(0.5, 0.2), 10), "the other way round");
    assertRefused(() -> PCA.fitCovariance(twoByTwo(Double.NaN, 0.2), 10), "NaN for x1 with x2");
    assertRefused(() -> PCA.fitCovariance(twoByTwo(2, 2), 10), "negative variance");
  }

  private static Dataset twoByTwo(double above, double below) {
    return Dataset.of(new double[] {1, above}, new double[] {below, 1});
  }

  static Stream<Arguments> badSettings() {
    return Stream.of(
        bad("components", builder -> builder.components(0)),
        bad("lambda", builder -> builder.lambda(-1)),
        bad("only amanpg", builder -> builder.lambda(1, 2)),
        bad("3 values for 2", builder -> builder.algorithm(BatchAlgorithm.AMANPG).lambda(1, 2, 3)),
        bad("faps is plain", builder -> builder.algorithm(BatchAlgorithm.FAPS).lambda(1)),
        bad("ridge belongs", builder -> builder.ridge(1)),
        bad("belong to thanos", builder -> builder.smoothing(1)),
        bad("max-features", builder -> builder.maxFeatures(0)),
        bad("tolerance", builder -> builder.tolerance(Double.NaN)),
        bad("max-rounds", builder -> builder.maxRounds(0)),
        bad("alarm-rate", builder -> builder.alarmRate(0.9)));
  }

  private static Arguments bad(String words, UnaryOperator<BatchSparsePca.Builder> setting) {
    return Arguments.of(words, setting);
  }

  @ParameterizedTest
  @MethodSource("badSettings")
  void aBadSettingIsNamed(String words, UnaryOperator<BatchSparsePca.Builder> setting) {
    assertRefused(() -> setting.apply(BatchSparsePca.builder()).build(), words);
  }

  @Test
  void thePathRunsFromSingleFeaturesToMoreThanThePlantedOnes() {
    Dataset data = Dataset.of(new Planted(100, 1).next(300).toRows());

    List<PathPoint> path = PCA.path(8, data);

    assertThat(path).hasSize(8).allMatch(point -> point.status() == SolverReport.Status.CONVERGED);
    assertThat(path).extracting(PathPoint::lambda).isSortedAccordingTo(Comparator.reverseOrder());
    assertThat(path.get(0).features()).isLessThan(5);
    assertThat(path.get(7).features()).isGreaterThan(35);
    PathPoint middle = path.get(5);
    SparseModel cold = BatchSparsePca.builder().lambda(middle.lambda()).build().fit(data);
    assertThat(middle.features()).isEqualTo(cold.activeFeatures());
    assertThat(middle.explainedRatio()).isCloseTo(cold.explainedRatio(), within(1e-3));
  }
}
