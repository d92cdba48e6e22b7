package dev.spca.flink.internal.allreduce;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.OutputRecord;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.jspecify.annotations.Nullable;

/**
 * The centre: it turns each round's sum into the next broadcast, and feeds that back to the head.
 */
final class CentreOperator<R> extends AbstractStreamOperator<Publication>
    implements OneInputStreamOperator<RoundMessage, Publication> {
  private static final long serialVersionUID = 1L;

  /**
   * What a checkpoint holds.
   *
   * @param round of the broadcast that is still to be answered, or −1 once the fit is over
   */
  private record State(long round, long bytesSent, Message broadcast, Message centre) {}

  private final Protocol<R> protocol;
  private final String loop;

  @SuppressWarnings("NullAway.Init")
  private transient Centre<R> centre;

  @SuppressWarnings("NullAway.Init")
  private transient RoundMessage pending;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<byte[]> stored;

  @SuppressWarnings("NullAway.Init")
  private transient Counter rounds;

  private transient @Nullable Feedback feedback;
  private transient long bytesSent;

  CentreOperator(Protocol<R> protocol, String loop) {
    this.protocol = protocol;
    this.loop = loop;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    BlasThreads.requireOne();
    rounds = getMetricGroup().addGroup(Job.METRIC_GROUP).counter("rounds");
    stored =
        context
            .getOperatorStateStore()
            .getListState(
                new ListStateDescriptor<>("centre", BytePrimitiveArraySerializer.INSTANCE));
    centre = protocol.centre();
    feedback = Feedback.open(loop);
    Iterator<byte[]> restored = stored.get().iterator();
    if (!restored.hasNext()) {
      send(RoundMessage.broadcast(0, centre.start()));
      return;
    }
    State state = Message.fromBytes(restored.next()).as(State.class);
    bytesSent = state.bytesSent();
    if (state.round() == RoundMessage.END.round()) {
      send(RoundMessage.END);
      return;
    }
    centre.restore(state.centre());
    send(RoundMessage.broadcast(state.round(), state.broadcast()));
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    Message own = pending.equals(RoundMessage.END) ? Message.EMPTY : centre.save();
    State state = new State(pending.round(), bytesSent, pending.message(), own);
    stored.update(List.of(Message.of(state).toBytes()));
  }

  @Override
  public void processElement(StreamRecord<RoundMessage> element) throws IOException {
    RoundMessage sum = element.getValue();
    if (sum.round() != pending.round()) {
      throw new IllegalStateException(
          "the sum of round " + sum.round() + " came in round " + pending.round());
    }
    bytesSent += sum.bytes();
    try {
      Outcome<R> outcome = centre.step(sum.message());
      if (outcome instanceof Outcome.Next<R> next) {
        send(RoundMessage.broadcast(sum.round() + 1, next.broadcast()));
      }
      rounds.inc(outcome.progress().size());
      outcome.progress().forEach(round -> publish(protocol.describe(round, bytesSent)));
      if (outcome instanceof Outcome.Done<R> done) {
        protocol.finish(done.result()).forEach(this::publish);
        send(RoundMessage.END);
      }
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    }
  }

  private void send(RoundMessage broadcast) {
    pending = broadcast;
    requireNonNull(feedback).put(List.of(broadcast));
  }

  private void publish(OutputRecord record) {
    output.collect(new StreamRecord<>(Publication.of(record)));
  }

  @Override
  public void close() {
    Closing.quietly(super::close, centre);
    if (feedback != null) {
      Closing.quietly(feedback::clear, feedback::close);
    }
  }
}
