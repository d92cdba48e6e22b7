package dev.spca.cli.internal;

import dev.spca.cli.internal.local.LocalMetrics;
import dev.spca.cli.internal.local.LocalRun;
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
final class StreamProgress implements LocalRun.ProgressListener, AutoCloseable {
  private static final Duration BAR_AFTER = Duration.ofSeconds(1);
  private static final Duration LINE_EVERY = Duration.ofSeconds(10);
  private static final long MEGABYTE = 1 << 20;
  private static final long LONG_FILE = 20 * MEGABYTE;

  /** The file's size; 0 when the input has no known end. */
  private final long size;

  private @Nullable ProgressBar bar;
  private Instant since = Instant.now();
  private long reported;
  private long rows;
  private long rejected;
  private long alarms;

  StreamProgress(long size) {
    this.size = size;
  }

  long rows() {
    return rows;
  }

  long rejected() {
    return rejected;
  }

  long alarms() {
    return alarms;
  }

  @Override
  public void update(LocalMetrics metrics) {
    rows = metrics.count("rows");
    rejected = metrics.count("rejected");
    alarms = metrics.count("alarms");
    Instant now = Instant.now();
    if (rows + rejected == 0) {
      since = now;
    } else if (size > 0) {
      long read = metrics.count("bytesRead");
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
              rows, metrics.count("estimates"), alarms, metrics.count("incidents"), rejected));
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
