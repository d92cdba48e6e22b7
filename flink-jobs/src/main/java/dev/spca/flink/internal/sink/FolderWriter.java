package dev.spca.flink.internal.sink;

import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.UserErrors;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.Map;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Appends records to the files of an output folder. A checkpoint holds the files' lengths, and a
 * restore cuts them back to those, so in the end each record is there once.
 */
final class FolderWriter extends AbstractStreamOperator<Void>
    implements OneInputStreamOperator<Publication, Void> {
  private static final long serialVersionUID = 1L;
  private static final long FLUSH_MILLIS = 500;

  private final String folder;

  @SuppressWarnings("NullAway.Init")
  private transient Map<Channel, Appender> files;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<Long> lengths;

  private record Appender(FileChannel file, OutputStream buffered) {}

  FolderWriter(String folder) {
    this.folder = folder;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    files = new EnumMap<>(Channel.class);
    lengths =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("lengths", LongSerializer.INSTANCE));
    Iterator<Long> restored = lengths.get().iterator();
    try {
      Path path = Files.createDirectories(Path.of(folder));
      for (Channel channel : Channel.values()) {
        channel.requireReplaceable(path);
      }
      for (Channel channel : Channel.values()) {
        // A checkpoint that is older than a channel has no length for it.
        files.put(channel, openAt(channel.file(path), restored.hasNext() ? restored.next() : 0));
      }
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    } catch (FileSystemException e) {
      throw UserErrors.fatal("cannot write to --output " + folder + ": " + Locations.why(e));
    }
  }

  private static Appender openAt(Path path, long length) throws IOException {
    long found = Files.exists(path) ? Files.size(path) : 0;
    if (found < length) {
      throw UserErrors.fatal(
          "cannot resume: %s had %,d bytes at the checkpoint and has %,d now; put it back, or start afresh with new state"
              .formatted(path, length, found));
    }
    FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    file.truncate(length).position(length);
    return new Appender(file, new BufferedOutputStream(Channels.newOutputStream(file), 1 << 16));
  }

  @Override
  public void open() {
    // Flink cancels the timer with the task, and fails the task if it throws.
    var unused =
        getProcessingTimeService()
            .scheduleWithFixedDelay(now -> flush(), FLUSH_MILLIS, FLUSH_MILLIS);
  }

  @Override
  public void processElement(StreamRecord<Publication> element) throws IOException {
    if (element.getValue().isTombstone()) {
      return;
    }
    OutputStream out = requireNonNull(files.get(element.getValue().channel())).buffered;
    out.write(element.getValue().json());
    out.write('\n');
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    flush();
    lengths.clear();
    for (Appender appender : files.values()) {
      appender.file.force(false);
      lengths.add(appender.file.position());
    }
  }

  @Override
  public void finish() throws IOException {
    flush();
  }

  @Override
  public void close() throws Exception {
    super.close();
    if (files != null) {
      for (Appender appender : files.values()) {
        try (FileChannel file = appender.file) {
          if (file.isOpen()) { // an interrupt closes it
            appender.buffered.flush(); // so that a run that is stopped leaves no half line
          }
        }
      }
    }
  }

  private void flush() throws IOException {
    for (Appender appender : files.values()) {
      appender.buffered.flush();
    }
  }
}
