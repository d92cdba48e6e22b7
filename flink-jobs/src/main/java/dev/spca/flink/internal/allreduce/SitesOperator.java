package dev.spca.flink.internal.allreduce;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.flink.internal.runtime.Closing;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.UserErrors;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.OutputRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * The sites of one task: site i is on task i mod parallelism. Their data is read before the task
 * takes its first message, so no round can see half a shard, and it is read again after a failure.
 *
 * <p>On a restore every task is given the states of all sites and keeps those of its own, so the
 * parallelism may change.
 */
final class SitesOperator extends AbstractStreamOperator<RoundMessage>
    implements OneInputStreamOperator<RoundMessage, RoundMessage> {
  private static final long serialVersionUID = 1L;

  static final OutputTag<Publication> REMARKS = new OutputTag<>("remarks", Publication.TYPE);

  /** What a checkpoint holds for one site, with the post that its neighbours have yet to get. */
  private record State(int index, long round, Message site, boolean posted, Message post) {}

  /** A site of this task, with the posts that it has received and the one that it sent last. */
  private static final class HostedSite {
    final Site site;
    final SortedMap<Integer, Message> inbox = new TreeMap<>();
    Optional<Message> post = Optional.empty();

    HostedSite(Site site) {
      this.site = site;
    }
  }

  private final HostedProtocol<?> protocol;
  private final Identity identity;
  private final String loop;
  private final int[][] neighbours;
  private final boolean decentralised;

  @SuppressWarnings("NullAway.Init")
  private transient SortedMap<Integer, HostedSite> sites;

  @SuppressWarnings("NullAway.Init")
  private transient List<OutputRecord> remarks;

  @SuppressWarnings("NullAway.Init")
  private transient ListState<byte[]> stored;

  private transient @Nullable BlockStore rows;
  private transient @Nullable Feedback outbox;
  private transient long round;
  private transient int routersDone;
  private transient @Nullable Message broadcast;

  SitesOperator(
      HostedProtocol<?> protocol,
      Identity identity,
      String loop,
      int[][] neighbours,
      boolean decentralised) {
    this.protocol = protocol;
    this.identity = identity;
    this.loop = loop;
    this.neighbours = neighbours;
    this.decentralised = decentralised;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    super.initializeState(context);
    BlasThreads.requireOne();
    identity.guard(context);
    stored =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>("sites", BytePrimitiveArraySerializer.INSTANCE));
    int task = getRuntimeContext().getTaskInfo().getIndexOfThisSubtask();
    int[] own =
        IntStream.iterate(task, site -> site < protocol.sites(), site -> site + tasks()).toArray();
    sites = new TreeMap<>();
    rows = BlockStore.bounded();
    try {
      HostedProtocol.Loaded loaded = protocol.load(own, rows);
      remarks = loaded.remarks();
      for (int i = 0; i < own.length; i++) {
        sites.put(own[i], new HostedSite(loaded.sites().get(i)));
      }
      for (byte[] bytes : stored.get()) {
        restore(Message.fromBytes(bytes).as(State.class));
      }
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    }
    if (decentralised) {
      outbox = NeighbourRouter.openOutbox(loop, task);
    }
    handOverPosts();
  }

  private void restore(State state) {
    HostedSite hosted = sites.get(state.index());
    if (hosted != null) {
      round = state.round();
      hosted.site.restore(state.site());
      hosted.post = state.posted() ? Optional.of(state.post()) : Optional.empty();
    }
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    List<byte[]> states = new ArrayList<>();
    sites.forEach(
        (index, hosted) -> {
          Message post = hosted.post.orElse(Message.EMPTY);
          State state = new State(index, round, hosted.site.save(), hosted.post.isPresent(), post);
          states.add(Message.of(state).toBytes());
        });
    stored.update(states);
  }

  @Override
  public void processElement(StreamRecord<RoundMessage> element) {
    RoundMessage message = element.getValue();
    if (message.round() != round) {
      throw new IllegalStateException(
          "a message of round " + message.round() + " came in round " + round);
    }
    if (message.from() != RoundMessage.CENTRE) {
      requireNonNull(sites.get(message.to())).inbox.put(message.from(), message.message());
      return;
    }
    if (!message.message().isEmpty()) {
      broadcast = message.message();
    }
    // Each router sends its posts before its signal, so after the last signal all posts are here.
    if (++routersDone == (decentralised ? tasks() : 1)) {
      answer(Objects.requireNonNullElse(broadcast, Message.EMPTY));
      routersDone = 0;
      broadcast = null;
      round++;
    }
  }

  private void answer(Message request) {
    if (round == 0) {
      remarks.forEach(
          remark -> output.collect(REMARKS, new StreamRecord<>(Publication.of(remark))));
    }
    remarks = List.of();
    sites.forEach(
        (index, hosted) -> {
          Site.Reply reply;
          try {
            reply = hosted.site.step(request, List.copyOf(hosted.inbox.values()));
          } catch (InvalidInputException e) {
            throw UserErrors.fatal(e);
          }
          hosted.inbox.clear();
          hosted.post = reply.toNeighbours();
          long bytes =
              reply.toCentre().bytes()
                  + neighbours[index].length * hosted.post.map(Message::bytes).orElse(0L);
          output.collect(
              new StreamRecord<>(new RoundMessage(round, index, 0, bytes, reply.toCentre())));
        });
    handOverPosts();
  }

  private void handOverPosts() {
    if (outbox != null) {
      List<RoundMessage> posts = new ArrayList<>();
      sites.forEach(
          (index, hosted) ->
              hosted.post.ifPresent(post -> posts.add(new RoundMessage(round, index, 0, 0, post))));
      outbox.put(posts);
    }
  }

  private int tasks() {
    return getRuntimeContext().getTaskInfo().getNumberOfParallelSubtasks();
  }

  @Override
  public void close() {
    Closing.quietly(super::close);
    if (outbox != null) {
      Closing.quietly(outbox::clear, outbox::close);
    }
    if (sites != null) {
      sites.values().forEach(hosted -> Closing.quietly(hosted.site));
    }
    Closing.quietly(rows);
  }
}
