package dev.spca.core.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;

/**
 * No counter of JavaCPP's sees ND4J's buffers, so these tests watch the process's resident memory.
 * They allocate next to nothing on the heap, and keep hold of what they have closed, so that the
 * garbage collector can neither hide a leak nor look like one.
 */
class NativeMemoryTest {
  /** 40 MB: allocators hand a block of this size straight back to the system. */
  private static final int LENGTH = 5_000_000;

  private static final long BYTES = (long) Double.BYTES * LENGTH;
  private static final int TIMES = 10;

  private final Matrix tall = Matrix.of(LENGTH / 4, 4, (i, j) -> 1);

  @Test
  void productsLeaveNoNativeMemoryBehind() {
    assertThat(growth(() -> tall.transposeTimes(tall))).isLessThan(3 * BYTES);
  }

  @Test
  void aResidentMatrixHoldsItsMemoryUntilItIsClosed() {
    List<ResidentMatrix> held = new ArrayList<>();

    long open = growth(() -> held.add(new ResidentMatrix(tall)));
    long before = Pointer.physicalBytes();
    held.forEach(ResidentMatrix::close);
    long freed = before - Pointer.physicalBytes();

    assertThat(open).isGreaterThan((TIMES - 3) * BYTES);
    assertThat(freed).isGreaterThan((TIMES - 3) * BYTES);
    assertThat(held).hasSize(TIMES + 1);
  }

  @Test
  void aScratchBufferIsReusedUntilItIsOutgrownAndThenFreed() throws Exception {
    Matrix twice = tall.beside(tall);
    // A new thread has no buffers yet.
    FutureTask<Long> growth =
        new FutureTask<>(
            () -> {
              NativeBuffer small = Scratch.copyOf(0, tall);
              assertThat(Scratch.reserve(0, LENGTH)).isSameAs(small);
              long before = Pointer.physicalBytes();
              try (NativeBuffer large = Scratch.copyOf(0, twice)) {
                assertThat(large).isNotSameAs(small);
                return Pointer.physicalBytes() - before;
              } finally {
                Reference.reachabilityFence(small);
              }
            });
    new Thread(growth).start();

    assertThat(growth.get()).isLessThan(2 * BYTES);
  }

  /** How much resident memory grows while some work is repeated, after its first time. */
  private static long growth(Runnable work) {
    work.run();
    long before = Pointer.physicalBytes();
    for (int i = 0; i < TIMES; i++) {
      work.run();
    }
    return Pointer.physicalBytes() - before;
  }
}
