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

  /** The most columns in a group of several blocks, so that its buffer never grows under them. */
  private static final int ROOM = 2 * GATHERED_COLUMNS;

  // Groups take turns in two scratch buffers that nothing else uses.
  private static final int FIRST_SLOT = 5;
  private static final int SECOND_SLOT = 6;

  private final List<GramUpdate> gathered = new ArrayList<>();
  private @Nullable PackedSymmetric target;
  private int slot = FIRST_SLOT;
  private SpareCores.@Nullable Step running;

  private GramBacklog() {}

  static GramBacklog ofThisThread() {
    return CURRENT.get();
  }

  /** Copies the block. The matrix may then be neither read nor written until {@link #finish}. */
  void add(PackedSymmetric matrix, double keep, double weight, double[] block, int count) {
    int size = matrix.size();
    if (target != matrix || GramUpdate.columns(gathered) + count > ROOM) {
      startGathered();
    }
    int columns = GramUpdate.columns(gathered);
    NativeBuffer buffer = Scratch.reserve(slot, size * Math.max(ROOM, count));
    buffer.write(size * columns, block, 0, size * count);
    gathered.add(new GramUpdate(keep, weight, buffer, size * columns, count));
    target = matrix;
    if (columns + count >= GATHERED_COLUMNS) {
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
      slot = slot == FIRST_SLOT ? SECOND_SLOT : FIRST_SLOT;
      gathered.clear();
      target = null;
    }
  }

  private void finishRunning() {
    if (running != null) {
      running.finish();
      running = null;
    }
  }
}
