package dev.spca.flink.internal.online;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.job.SingleSource;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.formats.internal.sample.Parsed;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.Counter;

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
    LazyTable rows = new LazyTable(file, settings, bytes::inc);
    return Locations.isPipe(file.location())
        ? new WaitingReader(position -> rows)
        : new FileReader(rows);
  }

  /** Reads on the task's own thread, since a file never keeps it waiting long. */
  private static final class FileReader extends SingleSource.Reader<Parsed> {
    private final LazyTable rows;

    FileReader(LazyTable rows) {
      this.rows = rows;
    }

    @Override
    public InputStatus pollNext(ReaderOutput<Parsed> output) throws IOException {
      WaitingReader.Placed next = rows.next();
      if (next == null) {
        return InputStatus.END_OF_INPUT;
      }
      if (next.position() > position) {
        position = next.position();
        output.collect(next.row());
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
}
