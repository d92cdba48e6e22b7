package dev.spca.flink.internal.online;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.job.SingleSource;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.table.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.connector.base.source.reader.synchronization.FutureCompletingBlockingQueue;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.Counter;
import org.jspecify.annotations.Nullable;

/** The rows of one file. After a restore it reads the file again, and skips what it had emitted. */
final class TableSource extends SingleSource<Parsed> {
  private static final long serialVersionUID = 1L;

  private final SampleSource.Table file;
  private final EngineSettings settings;

  TableSource(SampleSource.Table file, EngineSettings settings) {
    this.file = file;
    this.settings = settings;
  }

  @Override
  public SourceReader<Parsed, Position> createReader(SourceReaderContext context) {
    Counter bytes = context.metricGroup().addGroup(Job.METRIC_GROUP).counter("bytesRead");
    return Locations.isPipe(file.location())
        ? new PipeReader(new Rows(bytes))
        : new FileReader(new Rows(bytes));
  }

  /** The table, opened when its first row is asked for. */
  private final class Rows implements Closeable {
    private final Counter bytes;
    private @Nullable TableReader table;

    Rows(Counter bytes) {
      this.bytes = bytes;
    }

    @Nullable Parsed next() throws IOException {
      try {
        if (table == null) {
          table = file.open(settings, bytes::inc);
        }
        return table.next();
      } catch (InvalidInputException e) {
        throw UserErrors.fatal(e);
      }
    }

    @Override
    public void close() throws IOException {
      if (table != null) {
        table.close();
      }
    }
  }

  /** Reads on the task's own thread, since a file never keeps it waiting long. */
  private static final class FileReader extends SingleSource.Reader<Parsed> {
    private final Rows rows;
    private long read;

    FileReader(Rows rows) {
      this.rows = rows;
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Parsed> output) throws IOException {
      Parsed next = rows.next();
      if (next == null) {
        return InputStatus.END_OF_INPUT;
      }
      if (++read > position) {
        position = read;
        output.collect(next);
      }
      return InputStatus.MORE_AVAILABLE;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      return CompletableFuture.completedFuture(null);
    }

    @Override
    public void close() {
      Closing.quietly(rows);
    }
  }

  /**
   * Reads on a thread of its own, so that a silent pipe holds up neither checkpoints nor a stop.
   */
  private static final class PipeReader extends SingleSource.Reader<Parsed> {
    /** Each element gives a row, or null at the end, or throws what the reading thread caught. */
    private final FutureCompletingBlockingQueue<Callable<@Nullable Parsed>> queue =
        new FutureCompletingBlockingQueue<>(256);

    private final Thread thread;

    PipeReader(Rows rows) {
      thread = new Thread(() -> pump(rows), "spca pipe reader");
      thread.setDaemon(true);
      thread.start();
    }

    private void pump(Rows rows) {
      try (rows) {
        for (boolean more = true; more; ) {
          try {
            Parsed next = rows.next();
            more = queue.put(0, () -> next) && next != null;
          } catch (IOException | RuntimeException e) {
            queue.put(
                0,
                () -> {
                  throw e;
                });
            more = false;
          }
        }
      } catch (InterruptedException | IOException e) {
        // The task has ended, and there is nobody left to tell.
      }
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Parsed> output) throws Exception {
      Callable<@Nullable Parsed> element = queue.poll();
      if (element == null) {
        return InputStatus.NOTHING_AVAILABLE;
      }
      Parsed next = element.call();
      if (next == null) {
        return InputStatus.END_OF_INPUT;
      }
      output.collect(next);
      return InputStatus.MORE_AVAILABLE;
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
      return queue.getAvailabilityFuture();
    }

    @Override
    public void close() {
      thread.interrupt();
    }
  }
}
