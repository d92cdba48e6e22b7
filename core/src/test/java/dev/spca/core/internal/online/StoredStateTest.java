package dev.spca.core.internal.online;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.core.internal.state.DamagedStateException;
import dev.spca.testkit.internal.problems.Planted;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StoredStateTest {
  private static final class Stream {
    final HeapContext context;
    RowProcessor processor;

    Stream(OnlineAlgorithm algorithm, int features) {
      Settings settings =
          new Settings(
              new Settings.Shape(algorithm, 2, true, true),
              new Settings.Sparsity(null, 25, true, null),
              new Settings.Schedule(400, 64, 200, 0.03, Duration.ZERO),
              new Settings.Solving(0.1, 1e-4, 200, 200),
              new Settings.Alarms(0.05, 2, true, false, 1));
      context = new HeapContext(settings, null);
      processor = RowProcessor.of(FeatureNames.positional(features), settings);
    }

    List<Record> add(double[] row) {
      Verdict verdict =
          processor.judge(Row.of(row), RowProcessor.Scores.ALL, context.settings().alarms());
      return Arrays.asList(verdict.score(), processor.learn(verdict, context));
    }
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void aStreamStoredAndRestoredAtAnyRowCarriesOnBitForBit(OnlineAlgorithm algorithm) {
    Stream straight = new Stream(algorithm, 60);
    Stream restored = new Stream(algorithm, 60);
    for (double[] row : new Planted(60, 1).next(620).toRows()) {
      restored.processor = RowProcessor.fromBytes(restored.processor.copy().toBytes());
      Optional.ofNullable(restored.context.learner())
          .map(Learner::copy)
          .ifPresent(restored.context::keep);

      assertThat(restored.add(row))
          .usingRecursiveComparison()
          .ignoringFieldsMatchingRegexes(".*seconds")
          .isEqualTo(straight.add(row));
    }
    assertThat(restored.context.learner().toBytes())
        .isEqualTo(straight.context.learner().toBytes());
  }

  @Test
  void anyFlippedBitIsNoticed() {
    Stream stream = new Stream(OnlineAlgorithm.ONLINE_P, 2);
    stream.add(new double[] {1, 2});
    byte[] bytes = stream.processor.toBytes();

    for (int i = 0; i < bytes.length; i++) {
      byte[] damaged = bytes.clone();
      damaged[i] ^= 4;
      assertThatThrownBy(() -> RowProcessor.fromBytes(damaged))
          .isInstanceOf(DamagedStateException.class);
    }
  }

  @Test
  void aKeyTakesItsMatrixOnlyOnceItHasRowsEnough() {
    Stream stream = new Stream(OnlineAlgorithm.ONLINE_P, 1000);

    stream.add(new double[1000]);

    assertThat(stream.context.learner()).isNull();
    assertThat(stream.processor.toBytes().length).isLessThan(8100);
  }

  @Test
  void aThousandFeaturesAreStoredInLittleMoreThanOneTriangle() {
    Stream stream = new Stream(OnlineAlgorithm.ONLINE_P, 1000);

    Arrays.stream(new Planted(1000, 1).next(263).toRows()).forEach(stream::add);

    assertThat(stream.processor.toBytes().length + stream.context.learner().toBytes().length)
        .isLessThan((int) (1.3 * 8 * 500_500));
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void theLearnerOfAProvisionalEstimateCopiesNoMatrix(OnlineAlgorithm algorithm) {
    Learner learner =
        ExactLearner.empty(
            Settings.of(new OptionValues().set(Settings.ALGORITHM, algorithm)), 2000);
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();

    Learner borrowed = learner.borrow();

    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(borrowed.bytes() / 50);
  }
}
