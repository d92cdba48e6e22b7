package dev.spca.flink.internal.sink;

import dev.spca.commandline.internal.files.RecordFolder;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.UserErrors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
  private final boolean keepsModel;

  @SuppressWarnings("NullAway.Init")
  private transient RecordFolder files;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<Long> lengths;

  FolderWriter(String folder, boolean keepsModel) {
    this.keepsModel = keepsModel;
    this.folder = folder;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);

    lengths =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("lengths", LongSerializer.INSTANCE));
    List<Long> restored = new ArrayList<>();
    lengths.get().forEach(restored::add);
    try {
      files = RecordFolder.open(Path.of(folder), restored, keepsModel);
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    }
  }

  @Override
  public void open() {
    // Flink cancels the timer with the task, and fails the task if it throws.
    var unused =
        getProcessingTimeService()
            .scheduleWithFixedDelay(now -> files.flush(), FLUSH_MILLIS, FLUSH_MILLIS);
  }

  @Override
  public void processElement(StreamRecord<Publication> element) throws IOException {
    Publication record = element.getValue();
    if (!record.isTombstone()) {
      files.write(record.channel(), record.json());
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    lengths.update(files.sync());
  }

  @Override
  public void finish() throws IOException {
    files.flush();
  }

  @Override
  public void close() {
    Closing.quietly(super::close, files);
  }
}
