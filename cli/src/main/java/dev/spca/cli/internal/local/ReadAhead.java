package dev.spca.cli.internal.local;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.table.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;

/** Reads a table on a thread of its own, a few batches of rows ahead of whoever takes them. */
final class ReadAhead implements Closeable {
  private static final long BATCH_BYTES = 1 << 18;
  private static final int BATCHES = 32;

  /** Some rows, and whether more follow; or what the reading thread caught after them. */
  private record Batch(List<Parsed> rows, Future<Boolean> more) {}

  private final BlockingQueue<Batch> batches = new ArrayBlockingQueue<>(BATCHES);

  private final Thread thread;

  /** Takes over the table. */
  ReadAhead(TableReader table) {
    thread = new Thread(() -> pump(table), "spca reader");
    thread.setDaemon(true);
    thread.start();
  }

  /** Passes on the next rows, and returns whether more follow. */
  boolean next(Consumer<Parsed> action) throws InterruptedException, ExecutionException {
    Batch batch = batches.take();
    batch.rows.forEach(action);
    return batch.more.get();
  }

  private void pump(TableReader table) {
    try (table) {
      for (boolean more = true; more; ) {
        List<Parsed> rows = new ArrayList<>();
        FutureTask<Boolean> filling = new FutureTask<>(() -> fill(rows, table));
        filling.run();
        batches.put(new Batch(rows, filling));
        more = filling.get();
      }
    } catch (InterruptedException | IOException | ExecutionException e) {
      // The run has ended, or the failure is on its way to it.
    }
  }

  private static boolean fill(List<Parsed> rows, TableReader table) throws IOException {
    for (long bytes = 0; bytes < BATCH_BYTES; ) {
      Parsed row = table.next();
      if (row == null) {
        return false;
      }
      rows.add(row);
      bytes += row.bytes();
    }
    return true;
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
