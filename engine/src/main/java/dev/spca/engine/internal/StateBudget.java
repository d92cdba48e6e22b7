package dev.spca.engine.internal;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The memory that keys may take. A key that would exceed it is refused before it can end the job.
 */
public final class StateBudget implements AutoCloseable {
  /** A key's state is stored as one array, which Java limits to 2 GiB. */
  public static final long LARGEST_KEY = 2_000_000_000;

  private static final long MEGABYTE = 1_000_000;

  /** The engines of one process share its heap, and so the budget. */
  private static final AtomicLong USED_IN_PROCESS = new AtomicLong();

  private final long total;
  private final long largestKey;
  private final AtomicLong used;
  private long own;

  /** The engines of one process may share {@code used}, and with it the total. */
  public StateBudget(long total, long largestKey, AtomicLong used) {
    this.total = total;
    this.largestKey = Math.min(LARGEST_KEY, largestKey);
    this.used = used;
  }

  /**
   * The budget of one of this process's engines. During a checkpoint, the keys that change are
   * copied, and the one that is being written takes four times its size.
   *
   * @param megabytes null for a share of the heap, or for no limit if the keys are {@code onDisk}
   */
  public static StateBudget inProcess(
      @Nullable Long megabytes, boolean onDisk, boolean checkpointed) {
    long heap = Runtime.getRuntime().maxMemory();
    long largestKey = heap / (checkpointed ? 8 : 4);
    if (megabytes == null && onDisk) {
      return new StateBudget(Long.MAX_VALUE, largestKey, new AtomicLong());
    }
    return new StateBudget(
        megabytes == null ? heap / (checkpointed ? 3 : 2) : MEGABYTE * megabytes,
        largestKey,
        USED_IN_PROCESS);
  }

  /** Whether there is a total, against which restored keys must be counted. */
  public boolean hasTotal() {
    return total != Long.MAX_VALUE;
  }

  public static StateBudget unlimited() {
    return new StateBudget(Long.MAX_VALUE, LARGEST_KEY, new AtomicLong());
  }

  /** Lets a key grow from one size to another, or else says why it may not. */
  Optional<String> grow(long from, long to) {
    Optional<String> refusal = refusal(from, to);
    if (refusal.isEmpty()) {
      add(to - from);
    }
    return refusal;
  }

  /** Why a key may not grow from one size to another, if it may not. */
  Optional<String> refusal(long from, long to) {
    if (to > largestKey) {
      return Optional.of(
          "the key's model would take %,d MB, and one key may take %,d; use fewer features%s"
              .formatted(
                  to / MEGABYTE,
                  largestKey / MEGABYTE,
                  largestKey < LARGEST_KEY ? ", or give Java more heap" : ""));
    }
    if (used.get() + to - from > total) {
      return Optional.of(
          "the keys have used up the state budget of %,d MB; give Java more heap, or use --state-backend rocksdb, --expire-after or --state-budget"
              .formatted(total / MEGABYTE));
    }
    return Optional.empty();
  }

  /** Counts memory whatever the budget, or gives it back. */
  void add(long bytes) {
    own += bytes;
    used.addAndGet(bytes);
  }

  /** Gives back all that this engine's keys took. */
  @Override
  public void close() {
    add(-own);
  }
}
