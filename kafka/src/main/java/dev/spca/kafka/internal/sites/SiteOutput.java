package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.KafkaFailures;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The only way out of a site. It logs each message, and then sends it. */
final class SiteOutput implements Closeable {
  private final long process = History.randomId();
  private final KafkaSettings kafka;
  private final String repliesTopic;
  private final String postsTopic;
  private final SentLog log;
  private final Outbox replies;
  private final ScheduledExecutorService heart = Executors.newSingleThreadScheduledExecutor();
  private @Nullable Outbox posts;
  private @Nullable Future<?> beating;
  private long attempt;

  SiteOutput(KafkaSettings kafka, TopicAdmin admin, FitTopics topics, String site, Path logFile)
      throws IOException {
    this.kafka = kafka;
    repliesTopic = topics.replies(site);
    postsTopic = topics.posts(site);
    int largest = admin.largestRecord(repliesTopic);
    log = new SentLog(logFile);
    replies = new Outbox(kafka, repliesTopic, largest);
  }

  /** Labels what follows as part of an attempt. */
  void turnTo(long newAttempt) {
    if (beating != null) {
      beating.cancel(false);
    }
    attempt = newAttempt;
  }

  /** Shows the centre that the site is there, now and every second. Only the first is logged. */
  void showPresence(int checksum, long round) throws IOException {
    Frame.Label label = label(Frame.Kind.PRESENCE, round);
    Message presence = Message.of(new Bodies.Presence(checksum));
    toCentre(label, presence);
    long millis = RemoteSites.HEARTBEAT.toMillis();
    beating =
        heart.scheduleWithFixedDelay(
            () -> {
              if (replies.last().isDone()) {
                replies.send(label, presence);
              }
            },
            millis,
            millis,
            TimeUnit.MILLISECONDS);
  }

  /** A post is stored before the answer leaves, so that no round begins without it. */
  void answer(long round, Site.Reply reply) throws IOException {
    if (reply.toNeighbours().isPresent()) {
      Frame.Label label = label(Frame.Kind.POST, round);
      log.add(postsTopic, label, reply.toNeighbours().get());
      posts().send(label, reply.toNeighbours().get());
      posts().flush();
    }
    long postBytes = reply.toNeighbours().map(Message::bytes).orElse(0L);
    toCentre(
        label(Frame.Kind.ANSWER, round),
        Message.of(new Bodies.Answer(reply.toCentre(), postBytes)));
  }

  /** Tells the centre why the site leaves. */
  void leave(long round, String reason) throws IOException {
    toCentre(label(Frame.Kind.FAILURE, round), Message.of(new Bodies.Failure(reason)));
    replies.flush();
  }

  void requireNoFailure() {
    replies.requireNoFailure();
  }

  private void toCentre(Frame.Label label, Message message) throws IOException {
    log.add(repliesTopic, label, message);
    replies.send(label, message);
  }

  private Outbox posts() {
    while (posts == null) {
      try (TopicAdmin admin = TopicAdmin.open(kafka)) {
        posts = new Outbox(kafka, postsTopic, admin.largestRecord(postsTopic));
      } catch (InvalidInputException e) {
        if (!KafkaFailures.isOutage(e)) {
          throw e;
        }
      }
    }
    return posts;
  }

  private Frame.Label label(Frame.Kind kind, long round) {
    return new Frame.Label(kind, process, attempt, round);
  }

  @Override
  public void close() throws IOException {
    heart.shutdownNow();
    try (log;
        replies) {
      if (posts != null) {
        posts.close();
      }
    }
  }
}
