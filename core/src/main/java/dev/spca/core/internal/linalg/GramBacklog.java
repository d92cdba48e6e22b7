package dev.spca.core.internal.linalg;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The updates that one thread has left to {@link SpareCores}. One group of them runs while the next
 * is gathered, and a thread that gets further ahead than that helps. So the backlog takes two
 * buffers, however many matrices there are.
 */
final class GramBacklog {
  private static final ThreadLocal<GramBacklog> CURRENT = ThreadLocal.withInitial(GramBacklog::new);

  /** A group of fewer columns spends more time on unpacking; one of more keeps a core waiting. */
  private static final int GATHERED_COLUMNS = 256;

  private final List<GramUpdate> gathered = new ArrayList<>();
  private @Nullable PackedSymmetric target;
  private int columns;
  private NativeBuffer filling = new NativeBuffer(0);
  private NativeBuffer inUse = new NativeBuffer(0);
  private SpareCores.@Nullable Step running;

  private GramBacklog() {}

  static GramBacklog ofThisThread() {
    return CURRENT.get();
  }

  /** Copies the block. The matrix may then be neither read nor written until {@link #finish}. */
  void add(PackedSymmetric matrix, double keep, double weight, double[] block, int count) {
    int size = matrix.size();
    if (target != null && (target != matrix || size * (columns + count) > filling.capacity())) {
      startGathered();
    }
    if (target == null && size * (GATHERED_COLUMNS + count) > filling.capacity()) {
      NativeBuffer larger = new NativeBuffer(size * (GATHERED_COLUMNS + count));
      filling.close();
      filling = larger;
    }
    filling.write(size * columns, block, 0, size * count);
    gathered.add(new GramUpdate(keep, weight, filling, size * columns, count));
    target = matrix;
    columns += count;
    if (columns >= GATHERED_COLUMNS) {
      startGathered();
    }
  }

  /** Returns when every matrix has had its updates. */
  void finish() {
    startGathered();
    finishRunning();
  }

  private void startGathered() {
    if (target != null) {
      finishRunning();
      running = GramUpdate.start(List.copyOf(gathered), target);
      NativeBuffer free = inUse;
      inUse = filling;
      filling = free;
      gathered.clear();
      target = null;
      columns = 0;
    }
  }

  private void finishRunning() {
    if (running != null) {
      running.finish();
      running = null;
    }
  }
}
