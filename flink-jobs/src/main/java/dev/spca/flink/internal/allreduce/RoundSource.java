package dev.spca.flink.internal.allreduce;

import dev.spca.flink.internal.job.SingleSource;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.core.io.InputStatus;

/** Starts each round: it emits the broadcast that the centre has fed back. It keeps no state. */
final class RoundSource extends SingleSource<RoundMessage> {
  private static final long serialVersionUID = 1L;

  private final String loop;

  RoundSource(String loop) {
    this.loop = loop;
  }

  @Override
  public SourceReader<RoundMessage, Position> createReader(SourceReaderContext context) {
    Feedback feedback = Feedback.open(loop);
    return new SingleSource.Reader<>() {
      @Override
      public InputStatus pollNext(ReaderOutput<RoundMessage> output) throws Exception {
        if (!feedback.available().isDone()) {
          return InputStatus.NOTHING_AVAILABLE;
        }
        RoundMessage broadcast = feedback.take().get(0);
        if (broadcast.equals(RoundMessage.END)) {
          return InputStatus.END_OF_INPUT;
        }
        output.collect(broadcast);
        return InputStatus.NOTHING_AVAILABLE;
      }

      @Override
      public CompletableFuture<Void> isAvailable() {
        return feedback.available().thenAccept(messages -> {});
      }

      @Override
      public void close() {
        feedback.close();
      }
    };
  }
}
