package dev.spca.flink.internal.online;

import dev.spca.flink.internal.job.SingleSource;
import dev.spca.formats.internal.sample.Parsed;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.LongFunction;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.core.io.InputStatus;
import org.jspecify.annotations.Nullable;

/** Reads on a thread of its own, so that a silent input holds up neither checkpoints nor a stop. */
final class WaitingReader extends SingleSource.Reader<Parsed> {

  /** A row, and the reader's position once it has been emitted. */
  record Placed(Parsed row, long position) {}

  interface Rows extends Closeable {
    /** The next row, or null at the end. */
    @Nullable Placed next() throws IOException;
  }

  /** Each element gives a row, or null at the end, or throws what the reading thread caught. */
  private final FutureCompletingBlockingQueue<Callable<@Nullable Placed>> queue =
      new FutureCompletingBlockingQueue<>(256);

  private final LongFunction<Rows> rowsAfter;
  private @Nullable Thread thread;
  private boolean idle;

  /** {@code rowsAfter} is given the position to carry on from, which is 0 at first. */
  WaitingReader(LongFunction<Rows> rowsAfter) {
    this.rowsAfter = rowsAfter;
  }

  /** Has it hold back no other input's watermarks, and stay when its rows end. */
  WaitingReader withoutWatermarks() {
    idle = true;
    return this;
  }

  private void pump(Rows rows) {
    try (rows) {
      for (boolean more = true; more; ) {
        FutureTask<@Nullable Placed> reading = new FutureTask<>(rows::next);
        reading.run();
        more = queue.put(0, reading::get) && reading.get() != null;
      }
    } catch (InterruptedException | IOException | ExecutionException e) {
      // The task has ended, or the failure is on its way to it.
    }
  }

  @Override
  public InputStatus pollNext(ReaderOutput<Parsed> output) throws Exception {
    if (thread == null) { // only now is a restored position known
      Rows rows = rowsAfter.apply(position);
      thread = new Thread(() -> pump(rows), "spca reader");
      thread.setDaemon(true);
      thread.start();
      if (idle) {
        output.markIdle();
      }
    }
    Callable<@Nullable Placed> element = queue.poll();
    if (element == null) {
      return InputStatus.NOTHING_AVAILABLE;
    }
    Placed next = element.call();
    if (next == null) {
      return idle ? InputStatus.NOTHING_AVAILABLE : InputStatus.END_OF_INPUT;
    }
    position = next.position;
    output.collect(next.row);
    return InputStatus.MORE_AVAILABLE;
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return thread == null ? CompletableFuture.completedFuture(null) : queue.getAvailabilityFuture();
  }

  @Override
  public void close() {
    if (thread != null) {
      thread.interrupt();
    }
  }
}
