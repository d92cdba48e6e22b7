package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.sites.CentreLink;
import dev.spca.kafka.internal.sites.RemoteSites;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Stands in for sites that are other processes: it passes each broadcast on to them, and emits all
 * their replies at once. It waits in short slices, so that checkpoints go on while a site is away.
 * Such a checkpoint holds the round as not yet asked, as the centre's state does.
 */
final class RemoteSitesOperator extends AbstractStreamOperator<RoundMessage>
    implements OneInputStreamOperator<RoundMessage, RoundMessage> {
  private static final long serialVersionUID = 1L;
  private static final Duration SLICE = Duration.ofMillis(50);

  private final RemoteSites sites;
  private final Fit fit;
  private final Identity identity;

  @SuppressWarnings("NullAway.Init")
  private transient CentreLink link;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<byte[]> stored;

  /** The first checkpoint that holds the model. */
  private transient long finishedAt;

  private transient boolean announced;

  RemoteSitesOperator(RemoteSites sites, Fit fit, Identity identity) {
    this.sites = sites;
    this.fit = fit;
    this.identity = identity;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    identity.guard(context);
    finishedAt = Long.MAX_VALUE;
    stored =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("link", BytePrimitiveArraySerializer.INSTANCE));
    Iterator<byte[]> restored = stored.get().iterator();
    Optional<Message> saved =
        restored.hasNext() ? Optional.of(Message.fromBytes(restored.next())) : Optional.empty();
    guarded(() -> link = new CentreLink(sites, fit, saved));
    if (link.isFinished()) {
      announce();
    }
  }

  @Override
  public void processElement(StreamRecord<RoundMessage> element) {
    RoundMessage broadcast = element.getValue();
    guarded(() -> link.ask(broadcast.message()));
    collect(broadcast.round());
  }

  private void collect(long round) {
    guarded(
        () ->
            link.poll(SLICE)
                .ifPresentOrElse(replies -> emit(round, replies), () -> collectLater(round)));
  }

  private void collectLater(long round) {
    long now = getProcessingTimeService().getCurrentProcessingTime();
    // A timer's failure fails the task, so its future has nothing to tell.
    var unused = getProcessingTimeService().registerTimer(now, time -> collect(round));
  }

  private void emit(long round, List<CentreLink.Reply> replies) {
    for (int site = 0; site < replies.size(); site++) {
      CentreLink.Reply reply = replies.get(site);
      output.collect(
          new StreamRecord<>(new RoundMessage(round, site, 0, reply.bytes(), reply.message())));
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    stored.update(List.of(link.save().toBytes()));
    if (link.isFinished()) {
      finishedAt = Math.min(finishedAt, context.getCheckpointId());
    }
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) throws Exception {
    super.notifyCheckpointComplete(checkpoint);
    if (checkpoint >= finishedAt && !announced) {
      announce();
    }
  }

  private void announce() {
    guarded(link::announce);
    announced = true;
  }

  /** Flink restarts the job when the brokers are away, but not for what would only happen again. */
  private static void guarded(Runnable action) {
    try {
      action.run();
    } catch (InvalidInputException e) {
      throw KafkaFailures.isOutage(e) ? e : UserErrors.fatal(e);
    }
  }

  @Override
  public void close() {
    Closing.quietly(super::close, link);
  }
}
