package dev.spca.core.internal.linalg;

import static dev.spca.core.internal.linalg.SpareCoresTest.withSpareCores;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunningGramTest {
  private static final int[] SIZES = {20, 260, 530};

  /** Blocks that are too small to share, usual, and larger than a whole group. */
  private static final int[] COUNTS = {1, 30, 65, 65, 65, 65, 700};

  /** All that is read from some matrices, which take turns at random and are seldom read whole. */
  private static List<double[]> readings(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<RunningGram> grams =
        IntStream.of(SIZES).mapToObj(PackedSymmetric::zeros).map(RunningGram::new).toList();
    List<double[]> readings = new ArrayList<>();
    int turn = 0;
    for (int step = 0; step < 80; step++) {
      turn = random.nextInt(4) == 0 ? random.nextInt(SIZES.length) : turn;
      int count = COUNTS[random.nextInt(COUNTS.length)];
      double[] block = Matrix.gaussian(SIZES[turn], count, random).data();
      grams.get(turn).update(random.nextDouble(0.8, 1), random.nextDouble(), block, count);
      Arrays.fill(block, Double.NaN);
      RunningGram read = grams.get(random.nextInt(SIZES.length));
      readings.add(random.nextInt(12) == 0 ? read.whole().data().clone() : read.diagonal());
    }
    grams.forEach(gram -> readings.add(gram.whole().data()));
    return readings;
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void everyReadingHasTheSameBitsWithSpareCoresAndWithout(long seed) throws Exception {
    assertThat(withSpareCores(() -> readings(seed))).containsExactlyElementsOf(readings(seed));
  }

  @Test
  void theMatrixAndItsDiagonalAreTheWeightedSumOfTheBlocksProducts() throws Exception {
    SplittableRandom random = new SplittableRandom(1);
    List<Matrix> blocks =
        IntStream.range(0, 7).mapToObj(i -> Matrix.gaussian(530, 65, random)).toList();
    Matrix sum = Matrix.zeros(530, 530);
    for (Matrix block : blocks) {
      sum = sum.times(0.9).plus(0.25, block.timesTranspose(block));
    }

    List<double[]> read =
        withSpareCores(
            () -> {
              RunningGram gram = new RunningGram(PackedSymmetric.zeros(530));
              blocks.forEach(block -> gram.update(0.9, 0.25, block.data(), 65));
              return List.of(gram.diagonal(), gram.whole().data(), gram.diagonal());
            });

    assertThat(read.get(0)).containsExactly(sum.diagonal(), within(1e-11));
    assertThat(new PackedSymmetric(530, read.get(1)).toMatrix().minus(sum).norm())
        .isLessThan(1e-14 * sum.norm());
    assertThat(read.get(2)).isEqualTo(read.get(0));
  }
}
