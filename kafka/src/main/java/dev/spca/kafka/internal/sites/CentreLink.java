package dev.spca.kafka.internal.sites;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.TopicAdmin;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The centre's end of the topics: it puts each request of a {@link RemoteCentre} to the sites, and
 * collects their replies. It never waits for long, so that its task can take checkpoints in the
 * middle of a round; a restored link is given that round's request again.
 *
 * <p>Whatever ends the fit is an {@link InvalidInputException}, of which the sites are told first.
 */
public final class CentreLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CentreLink.class);

  /**
   * The heartbeats of a wait after which it is first reported, and then again if nothing changes.
   */
  private static final int REPORT_AFTER = 3;

  private static final int REPORT_EVERY = 60;

  /** A site's reply, and the bytes that it and the site's posts took. */
  public record Reply(Message message, long bytes) {}

  private record State(
      History history, long round, List<OptionalDouble> checksums, Optional<SparseModel> model) {}

  private final RemoteSites sites;
  private final SiteParameters terms;
  private final String topic;
  private final Map<String, SiteStatus> byTopic = new LinkedHashMap<>();
  private final Outbox outbox;
  private final Inbox inbox;
  private final History history;
  private final long began;

  /** Counts only the rounds that the sites take part in. */
  private long round;

  private Optional<SparseModel> model;
  private boolean checkpointed;
  private boolean asking;
  private long largestReply;
  private @Nullable Future<?> heartbeat;
  private long heartbeatTime;
  private long beatsInRound;
  private List<String> reported = List.of();

  /** Creates the fit's topics that are missing, and begins an attempt. */
  public CentreLink(RemoteSites sites, Fit fit, Optional<Message> saved) {
    this.sites = sites;
    terms = SiteParameters.of(fit);
    topic = sites.topics().centre();
    Optional<State> state = saved.map(message -> message.as(State.class));
    round = state.map(State::round).orElse(0L);
    model = state.flatMap(State::model);
    List<String> all = new ArrayList<>(List.of(topic));
    for (String name : sites.names()) {
      int index = byTopic.size();
      OptionalDouble checksum =
          state.map(known -> known.checksums().get(index)).orElse(OptionalDouble.empty());
      byTopic.put(sites.topics().replies(name), new SiteStatus(name, checksum));
      all.add(sites.topics().replies(name));
      if (terms.neighbours().get(index).length > 0) {
        all.add(sites.topics().posts(name));
      }
    }
    try (TopicAdmin admin = TopicAdmin.connect(sites.kafka())) {
      admin.createMissing(all, 1);
      Map<TopicPartition, Long> ends =
          admin.offsets(
              Stream.concat(Stream.of(topic), byTopic.keySet().stream())
                  .map(Inbox::partition)
                  .toList(),
              OffsetSpec.latest());
      began = requireNonNull(ends.get(Inbox.partition(topic)));
      history =
          state
              .map(known -> known.history().resumeAt(known.round()))
              .orElseGet(() -> History.begin(began));
      outbox = new Outbox(sites.kafka(), topic, admin.largestRecord(topic));
      inbox = new Inbox(sites.kafka(), List.copyOf(byTopic.keySet()));
      byTopic
          .keySet()
          .forEach(each -> inbox.seek(each, requireNonNull(ends.get(Inbox.partition(each)))));
    } catch (KafkaException e) {
      throw KafkaFailures.explain(sites.kafka(), e);
    }
  }

  /** Begins a round, whose replies {@link #poll} gives. */
  public void ask(Message message) {
    RemoteCentre.Request request = message.as(RemoteCentre.Request.class);
    if (request.failure().isPresent()) {
      throw abandon(request.failure().get());
    }
    model = request.model();
    asking = request.broadcast().isPresent();
    if (asking) {
      largestReply = request.largestReply();
      byTopic.values().forEach(SiteStatus::beginRound);
      beatsInRound = 0;
      reported = List.of();
      if (heartbeat == null) {
        invite();
      }
      outbox.send(
          label(Frame.Kind.QUESTION),
          Message.of(new Bodies.Question(request.broadcast().orElseThrow(), checkpointed)));
      checkpointed = false;
    }
  }

  /** Every site's reply, in their order, if the last comes within about this time. */
  public Optional<List<Reply>> poll(Duration wait) {
    if (!asking) {
      return Optional.of(Collections.nCopies(byTopic.size(), new Reply(Message.EMPTY, 0)));
    }
    outbox.requireNoFailure();
    long deadline = System.nanoTime() + wait.toNanos();
    try {
      for (long left = wait.toNanos(); !awaited().isEmpty(); left = deadline - System.nanoTime()) {
        if (left <= 0) {
          beatIfDue();
          return Optional.empty();
        }
        inbox.next(Duration.ofNanos(left).plusMillis(1)).ifPresent(this::hear);
      }
      List<Reply> replies = replies();
      asking = false;
      round++;
      return Optional.of(replies);
    } catch (InvalidInputException e) {
      throw abandon(String.valueOf(e.getMessage()));
    }
  }

  private List<String> awaited() {
    return byTopic.values().stream()
        .filter(site -> site.answer().isEmpty())
        .map(SiteStatus::name)
        .toList();
  }

  private void hear(ConsumerRecord<byte[], byte[]> record) {
    SiteStatus site = requireNonNull(byTopic.get(record.topic()));
    try {
      inbox
          .frameOf(record)
          .filter(frame -> frame.label().attempt() == history.current())
          .ifPresent(frame -> site.hear(frame, round, largestReply));
    } catch (Frame.OtherVersionException e) {
      throw new InvalidInputException("site " + site.name() + " " + e.getMessage(), e);
    }
  }

  /** They are merged here once on trial, since a reducer could not tell whose is at fault. */
  private List<Reply> replies() {
    List<Reply> replies = new ArrayList<>();
    Message sum = Message.EMPTY;
    for (SiteStatus site : byTopic.values()) {
      Bodies.Answer answer = site.answer().orElseThrow();
      try {
        sum = Message.combine(sum, answer.reply());
      } catch (IllegalArgumentException e) {
        throw site.malformed(
            round,
            new IllegalArgumentException("it cannot be added to those of the sites before it", e));
      }
      long posts = terms.neighbours().get(replies.size()).length * answer.postBytes();
      replies.add(new Reply(answer.reply(), answer.reply().bytes() + posts));
    }
    return replies;
  }

  private void beatIfDue() {
    if (!requireNonNull(heartbeat).isDone()
        || System.nanoTime() - heartbeatTime < RemoteSites.HEARTBEAT.toNanos()) {
      return;
    }
    byTopic.values().forEach(site -> site.beat(sites.timeout()));
    if (++beatsInRound >= REPORT_AFTER
        && (!awaited().equals(reported) || beatsInRound % REPORT_EVERY == 0)) {
      reported = awaited();
      LOG.warn("fit {} is waiting for {}", sites.fit(), String.join(", ", reported));
    }
    invite();
  }

  private void invite() {
    heartbeatTime = System.nanoTime();
    outbox.send(
        label(Frame.Kind.INVITATION),
        Message.of(new Bodies.Invitation(sites.names(), terms, history, began, round)));
    heartbeat = outbox.last();
  }

  private InvalidInputException abandon(String reason) {
    Bodies.Failure failure = new Bodies.Failure(reason);
    if (heartbeat == null) {
      invite(); // a site heeds only an attempt that it has joined
    }
    outbox.send(label(Frame.Kind.FAILURE), Message.of(failure));
    outbox.flush();
    return new InvalidInputException(failure.reason());
  }

  /** Whether the fit has its model, which the sites get from {@link #announce}. */
  public boolean isFinished() {
    return model.isPresent();
  }

  /**
   * Sends the sites the model, at which they exit. So call it only once a checkpoint that was taken
   * after {@link #isFinished} is complete: from an earlier one the centre would ask them again.
   */
  public void announce() {
    outbox.send(
        label(Frame.Kind.RESULT),
        Message.of(new Bodies.Result(history.fit(), model.orElseThrow())));
    outbox.flush();
  }

  /** The state for a checkpoint. The next broadcast tells the sites to save theirs. */
  public Message save() {
    checkpointed = true;
    return Message.of(
        new State(
            history, round, byTopic.values().stream().map(SiteStatus::checksum).toList(), model));
  }

  private Frame.Label label(Frame.Kind kind) {
    return new Frame.Label(kind, history.current(), history.current(), round);
  }

  @Override
  public void close() {
    try (outbox) {
      inbox.close();
    }
  }
}
