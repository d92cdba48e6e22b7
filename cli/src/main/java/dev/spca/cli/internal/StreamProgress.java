package dev.spca.cli.internal;

import dev.spca.cli.internal.export.CsvExport;
import dev.spca.cli.internal.local.Run;
import dev.spca.cli.internal.summary.ModelTable;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Shows how far the online job is: a bar for a long file, and a line now and then for a topic. */
final class StreamProgress implements Run.Progress, AutoCloseable {
  private static final Duration BAR_AFTER = Duration.ofSeconds(1);
  private static final Duration LINE_EVERY = Duration.ofSeconds(10);
  private static final long MEGABYTE = 1 << 20;
  private static final long LONG_FILE = 20 * MEGABYTE;

  /** The file's size; 0 when the input has no known end. */
  private final long size;

  private final CsvExport export;

  private @Nullable ProgressBar bar;
  private Instant since = Instant.now();
  private long reported;
  private Run.Counts counts = new Run.Counts(0, 0, 0, 0, 0, 0);

  StreamProgress(long size, CsvExport export) {
    this.size = size;
    this.export = export;
  }

  @Override
  public void begin() throws IOException {
    export.clear();
  }

  /** The latest that it was shown. */
  Run.Counts counts() {
    return counts;
  }

  @Override
  public void show(Run.Counts latest) {
    counts = latest;
    long rows = counts.rows();
    long rejected = counts.rejected();
    Instant now = Instant.now();
    if (rows + rejected == 0) {
      since = now;
    } else if (size > 0) {
      long read = counts.bytesRead();
      if (bar == null && now.isAfter(since.plus(BAR_AFTER)) && size >= LONG_FILE) {
        bar = newBar(size);
      }
      if (bar != null) {
        bar.stepTo(Math.min(read, size)).setExtraMessage(ModelTable.format("%,d rows", rows));
      }
    } else if (rows + rejected > reported
        && (reported == 0 || now.isAfter(since.plus(LINE_EVERY)))) {
      System.err.println(
          ModelTable.format(
              "%,d rows, %,d estimates, %,d alarms, %,d incidents, %,d rejected",
              rows, counts.estimates(), counts.alarms(), counts.incidents(), rejected));
      reported = rows + rejected;
      since = now;
    }
  }

  @SuppressWarnings("SystemConsoleNull") // its successor, Console.isTerminal, needs Java 22
  static ProgressBar newBar(long size) {
    boolean terminal = System.console() != null;
    ProgressBarBuilder builder =
        new ProgressBarBuilder()
            .setInitialMax(size)
            .setUnit(" MB", MEGABYTE)
            .setStyle(ProgressBarStyle.ASCII);
    if (!terminal) { // a log gets a plain line now and then
      AtomicReference<String> last = new AtomicReference<>("");
      Consumer<String> printIfNew =
          line -> {
            if (!line.equals(last.getAndSet(line))) {
              System.err.println(line);
            }
          };
      builder
          .setConsumer(new DelegatingProgressBarConsumer(printIfNew, 80))
          .setUpdateIntervalMillis((int) LINE_EVERY.toMillis());
    }
    return builder.build();
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
