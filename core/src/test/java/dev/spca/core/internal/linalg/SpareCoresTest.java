package dev.spca.core.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpareCoresTest {
  private static final int SIZE = 900;

  private static double[] updateAndMultiply() {
    Matrix block = Matrix.gaussian(SIZE, 65, new SplittableRandom(1));
    PackedSymmetric sums = PackedSymmetric.zeros(SIZE);
    sums.updateGram(0, 1, block.data(), 65);
    sums.updateGram(0.9, 0.1, block.times(2).data(), 40);
    return sums.whileConstant(() -> sums.times(block.firstColumns(5))).data();
  }

  static <T> T withSpareCores(Callable<T> work) throws Exception {
    FutureTask<T> task =
        new FutureTask<>(
            () -> {
              SpareCores.allow();
              return work.call();
            });
    new Thread(task).start();
    return task.get();
  }

  @Test
  void sharedStepsGiveTheSameBits() throws Exception {
    assertThat(withSpareCores(SpareCoresTest::updateAndMultiply)).isEqualTo(updateAndMultiply());
  }

  @Test
  void aThreadThatHasNotAskedDoesEveryPartItself() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();

    SpareCores.forEach(1000, 1e12, part -> threads.add(Thread.currentThread()));

    assertThat(threads).containsExactly(Thread.currentThread());
  }

  @Test
  void oneThatHasAskedHasEachPartDoneOnce() throws Exception {
    Queue<Integer> done = new ConcurrentLinkedQueue<>();

    withSpareCores(Executors.callable(() -> SpareCores.forEach(100, 1e12, done::add)));

    assertThat(done).containsExactlyInAnyOrderElementsOf(IntStream.range(0, 100).boxed().toList());
  }

  @Test
  void aStepBeginsBeforeItIsFinishedAndPassesOnAnotherThreadsFailure() {
    CountDownLatch begun = new CountDownLatch(1);
    Callable<Boolean> work =
        () -> {
          SpareCores.Step step =
              SpareCores.start(
                  1,
                  1e12,
                  part -> {
                    begun.countDown();
                    throw new ArithmeticException("overflow");
                  });
          boolean early = begun.await(1, TimeUnit.MINUTES);
          if (early) {
            step.finish();
          }
          return early;
        };

    assertThatThrownBy(() -> withSpareCores(work)).hasRootCauseMessage("overflow");
  }
}
