package dev.spca.cli.internal;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;

/** A file's bytes, with a progress bar once reading them has taken a while. */
public final class FileProgress extends FilterInputStream {
  private static final long BAR_AFTER_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long BAR_WHILE_BYTES_LEFT = 8 << 20;

  private final long size;
  private final long start = System.nanoTime();
  private long read;
  private @Nullable ProgressBar bar;

  private FileProgress(InputStream in, long size) {
    super(in);
    this.size = size;
  }

  /** Opens a table, with a bar if it is a local file, and with its notices if {@code aloud}. */
  public static TableReader openTable(String location, TableOptions options, boolean aloud)
      throws IOException {
    InputStream in = Locations.open(location);
    long size = Locations.size(location);
    return Locations.openTable(
        size > 0 ? new FileProgress(in, size) : in, location, options, aloud);
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int count = in.read(into, offset, length);
    read += Math.max(count, 0);
    if (bar == null
        && size - read > BAR_WHILE_BYTES_LEFT
        && System.nanoTime() - start > BAR_AFTER_NANOS) {
      bar = StreamProgress.newBar(size);
    }
    if (bar != null) {
      bar.stepTo(read);
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    if (bar != null) {
      bar.close();
    }
    in.close();
  }
}
