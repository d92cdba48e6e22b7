package dev.spca.cli.internal.local;

import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.RecordFolder;
import dev.spca.engine.internal.RecordSink;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.RejectedRecord;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives a direct run's records to its summary and its folder, and counts them. */
final class DirectSink implements RecordSink, Closeable {
  private final RunSummary summary;
  private final @Nullable RecordFolder folder;
  private long rows;
  private long rejected;
  private long alarms;
  private long estimates;

  /** See {@link RecordFolder#open} for {@code keepsModel}. */
  DirectSink(RunSummary summary, @Nullable Path output, boolean keepsModel) throws IOException {
    this.summary = summary;
    folder = output == null ? null : RecordFolder.open(output, List.of(), keepsModel);
  }

  @Override
  public void publish(OutputRecord record) {
    summary.accept(record);
    rejected += record instanceof RejectedRecord ? 1 : 0;
    estimates += record instanceof EstimateRecord ? 1 : 0;
    try {
      if (folder != null) {
        folder.write(Channel.of(record), Records.toJson(record));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void countRow(boolean alarm) {
    rows++;
    alarms += alarm ? 1 : 0;
  }

  Run.Counts counts(long bytesRead) {
    return new Run.Counts(
        rows, rejected, alarms, estimates, summary.incidents().count(), bytesRead);
  }

  void flush() throws IOException {
    if (folder != null) {
      folder.flush();
    }
  }

  @Override
  public void close() throws IOException {
    if (folder != null) {
      folder.close();
    }
  }
}
