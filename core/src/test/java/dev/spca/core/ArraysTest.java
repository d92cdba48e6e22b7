package dev.spca.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nd4j.linalg.indexing.NDArrayIndex.interval;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.testkit.internal.problems.Planted;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The library on many rows at once. */
class ArraysTest {
  /** Small whole numbers, which every type holds exactly. */
  private static final Matrix ROWS = new Planted(40, 1).next(100).map(x -> Math.rint(4 * x) + 50);

  private static final SparseModel MODEL = Reference.learn(OnlineSparsePca.builder(), ROWS).model();

  @ParameterizedTest
  @EnumSource(names = {"DOUBLE", "FLOAT", "HALF", "BFLOAT16", "LONG", "INT", "SHORT", "UBYTE"})
  void everyOrderViewAndTypeGivesTheSameScores(DataType type) {
    Matrix spread = Matrix.of(203, 121, (i, j) -> ROWS.get(i / 2 % 100, j / 3 % 40));
    INDArray large = Nd4j.create(spread.toRows()).castTo(type);
    INDArray plain = Nd4j.create(ROWS.toRows()).castTo(type);
    double[][] expected = MODEL.transform(ROWS.toRows());

    for (INDArray rows :
        List.of(
            plain,
            plain.dup('f'),
            Nd4j.create(ROWS.transpose().toRows()).castTo(type).transpose(),
            large.get(interval(1, 2, 201), interval(1, 3, 121)),
            large.dup('f').get(interval(1, 2, 201), interval(1, 3, 121)))) {
      assertThat(MODEL.transform(rows).toDoubleMatrix()).isDeepEqualTo(expected);
      assertThat(MODEL.transform(rows.getRow(7)).toDoubleMatrix())
          .isDeepEqualTo(new double[][] {expected[7]});
    }
  }

  @Test
  void rowsAreLearnedAsIfOneAtATime() {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();

    learner.update(Nd4j.create(DataType.FLOAT, 0, 40));
    learner.update(Nd4j.create(ROWS.toRows()).castTo(DataType.FLOAT).dup('f'));

    assertThat(learner.model().components()).isEqualTo(MODEL.components());
    assertThat(MODEL.transform(Nd4j.create(DataType.FLOAT, 0, 40)).shape()).containsExactly(0, 2);
  }

  @Test
  void transformGivesTheScorersScoresAlsoWithGaps() {
    double[] row = ROWS.row(3);
    row[5] = Double.NaN;

    assertThat(MODEL.transform(Nd4j.createFromArray(row)).toDoubleVector())
        .isEqualTo(MODEL.scorer().score(row).statistics().orElseThrow().scores());
  }

  @Test
  void theProjectionKeepsTheLoadingsAndNothingElse() {
    Matrix loadings = Matrix.ofRows(MODEL.loadings().toDoubleMatrix());
    Matrix projection = Matrix.ofRows(MODEL.projection().toDoubleMatrix());

    MODEL
        .components()
        .get(1)
        .loadings()
        .forEach(
            (name, weight) ->
                assertThat(loadings.get(MODEL.features().indexOf(name), 1)).isEqualTo(weight));
    assertThat(projection.times(loadings).minus(loadings).norm()).isLessThan(1e-12);
    assertThat(Math.abs(projection.dot(projection) - 2)).isLessThan(1e-12);
  }

  @Test
  void oneBadRowKeepsAllFromBeingLearned() {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    double[][] rows = ROWS.toRows();
    rows[60][1] = Double.POSITIVE_INFINITY;

    assertRefused(() -> learner.update(rows), "row 61: x2 is Infinity");
    assertRefused(() -> learner.update(Nd4j.zeros(2, 3, 4)), "the shape [2, 3, 4]");
    assertRefused(() -> learner.update(Nd4j.create("a", "b")), "found UTF8");
    assertRefused(() -> MODEL.transform(Nd4j.zeros(2, 3)), "row 1: expected 40 values, found 3");
    assertThat(learner.scoreAndUpdate(ROWS.row(0)).row()).isEqualTo(1);
  }

  private static void assertRefused(Runnable mistake, String message) {
    assertThatThrownBy(mistake::run)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
