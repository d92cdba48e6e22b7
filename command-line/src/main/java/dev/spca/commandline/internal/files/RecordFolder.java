package dev.spca.commandline.internal.files;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Appends records to the files of an output folder, a file for each {@link Channel}. */
public final class RecordFolder implements Closeable {
  private record Appender(FileChannel file, OutputStream buffered) {}

  private final Path folder;
  private final Map<Channel, Appender> files = new EnumMap<>(Channel.class);

  private RecordFolder(Path folder) {
    this.folder = folder;
  }

  /**
   * Opens a folder, or throws {@link InvalidInputException} if it cannot be used.
   *
   * @param lengths what {@link #sync} gave at the checkpoint to go back to; none for a new run
   * @param keepsModel whether an earlier run's files stay until there is a record to replace them,
   *     and its estimates until there is an estimate
   */
  public static RecordFolder open(Path folder, List<Long> lengths, boolean keepsModel)
      throws IOException {
    RecordFolder opened = new RecordFolder(folder);
    try {
      Files.createDirectories(folder);
      for (Channel channel : Channel.values()) {
        channel.requireReplaceable(folder);
      }
      // A checkpoint that is older than a channel has no length for it.
      Iterator<Long> stored = lengths.iterator();
      for (Channel channel : Channel.values()) {
        long length = stored.hasNext() ? stored.next() : 0;
        if (length > 0 || !keepsModel) {
          opened.begin(channel, length);
        }
      }
      return opened;
    } catch (FileSystemException e) {
      opened.close();
      throw new InvalidInputException(
          "cannot write to --output " + folder + ": " + Locations.why(e), e);
    } catch (IOException | RuntimeException e) {
      opened.close();
      throw e;
    }
  }

  private void begin(Channel channel, long length) throws IOException {
    Path path = channel.file(folder);
    long found = Files.exists(path) ? Files.size(path) : 0;
    if (found < length) {
      throw new InvalidInputException(
          "cannot resume: %s had %,d bytes at the checkpoint and has %,d now; put it back, or start afresh with new state"
              .formatted(path, length, found));
    }
    FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    file.truncate(length).position(length);
    files.put(
        channel,
        new Appender(file, new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16)));
  }

  public void write(Channel channel, byte[] json) throws IOException {
    if (!files.containsKey(channel)) {
      beginAll(channel == Channel.ESTIMATES);
    }
    OutputStream out = requireNonNull(files.get(channel)).buffered;
    out.write(json);
    out.write('\n');
  }

  private void beginAll(boolean withEstimates) throws IOException {
    for (Channel channel : Channel.values()) {
      if (!files.containsKey(channel) && (withEstimates || channel != Channel.ESTIMATES)) {
        begin(channel, 0);
      }
    }
  }

  public void flush() throws IOException {
    for (Appender appender : files.values()) {
      appender.buffered.flush();
    }
  }

  /** Writes the files through to the disk, and returns their lengths. */
  public List<Long> sync() throws IOException {
    flush();
    List<Long> lengths = new ArrayList<>();
    for (Channel channel : Channel.values()) {
      Appender appender = files.get(channel);
      if (appender != null) {
        appender.file.force(false);
      }
      lengths.add(appender == null ? 0 : appender.file.position());
    }
    return lengths;
  }

  /** Flushes too, so that a run that is stopped leaves no half line. */
  @Override
  public void close() throws IOException {
    IOException failure = null;
    for (Appender appender : files.values()) {
      try (FileChannel file = appender.file) {
        if (file.isOpen()) { // an interrupt closes it
          appender.buffered.flush();
        }
      } catch (IOException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
