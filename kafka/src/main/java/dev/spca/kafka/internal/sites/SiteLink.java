package dev.spca.kafka.internal.sites;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.kafka.internal.TopicAdmin;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * A site's end of the topics. It follows the centre's topic from its end, joins each new attempt
 * that it is invited to, and answers until the fit has a model or has failed. It waits for a
 * centre, and for brokers that have gone away, without limit.
 */
public final class SiteLink implements Closeable {
  /** Is told what the site's user would like to see. */
  public interface Listener {
    default void joined(SiteParameters terms, List<String> sites, long round) {}

    /** The site forgets the fit once this has returned. */
    void finished(SparseModel model) throws IOException;
  }

  /** A failure that the centre has reported, and so need not be told of. */
  private static final class EndedByCentre extends Exception {
    private static final long serialVersionUID = 1L;

    EndedByCentre(String reason) {
      super(reason);
    }
  }

  private final SiteSettings settings;
  private final Shard shard;
  private final Listener listener;
  private final String topic;
  private final Snapshots snapshots;
  private final SiteOutput output;
  private final Inbox inbox;
  private final Assembler assembler = new Assembler();

  /** The attempts that the site has joined. Of two centres at once, it stays with the later. */
  private final Set<Long> attempts = new HashSet<>();

  private long latestBegan;
  private @Nullable Participation participation;
  private Optional<Snapshots.Joined> fit;

  /** Records before this offset are from the past: of them, only the fit's own count. */
  private long present;

  /** Connects, and creates the two topics that the site needs if they are missing. */
  public SiteLink(SiteSettings settings, Shard shard, Listener listener) throws IOException {
    this.settings = settings;
    this.shard = shard;
    this.listener = listener;
    topic = settings.topics().centre();
    snapshots = new Snapshots(settings.stateFolder());
    fit = snapshots.unfinishedFit();
    try (TopicAdmin admin = TopicAdmin.connect(settings.kafka())) {
      admin.createMissing(List.of(topic, settings.topics().replies(settings.name())), 1);
      output =
          new SiteOutput(
              settings.kafka(), admin, settings.topics(), settings.name(), settings.logFile());
    }
    inbox = new Inbox(settings.kafka(), List.of(topic));
  }

  /**
   * Takes part until the listener has the model.
   *
   * @throws InvalidInputException if the site or the centre gives the fit up
   */
  public void run() throws IOException {
    present = inbox.end(topic);
    // The model may have come while the site was down.
    inbox.seek(topic, Math.min(present, fit.map(Snapshots.Joined::offset).orElse(present)));
    try {
      boolean finished = false;
      while (!finished) {
        output.requireNoFailure();
        Optional<ConsumerRecord<byte[], byte[]>> record = inbox.next(RemoteSites.HEARTBEAT);
        finished = record.isPresent() && read(record.get());
      }
    } catch (EndedByCentre e) {
      throw new InvalidInputException(
          "the centre ended fit %s: %s".formatted(settings.fit(), e.getMessage()), e);
    }
  }

  /** Returns whether the fit is finished. */
  private boolean read(ConsumerRecord<byte[], byte[]> record) throws IOException, EndedByCentre {
    boolean past = record.offset() < present;
    present = past ? present : 0; // a topic that is made anew starts at 0 again
    try {
      Optional<Frame> frame =
          (past ? Inbox.oldFrameOf(record) : inbox.frameOf(record))
              .filter(found -> matters(found.label(), past));
      Optional<Message> message = frame.flatMap(found -> assembler.add(found, largestMessage()));
      return message.isPresent()
          && act(frame.orElseThrow().label(), message.get(), record.offset());
    } catch (Frame.OtherVersionException e) {
      throw leave("the centre " + e.getMessage(), e);
    } catch (InvalidInputException e) {
      throw leave(String.valueOf(e.getMessage()), e);
    } catch (InterruptException e) {
      throw e;
    } catch (RuntimeException e) {
      // Only the site's own user sees the cause, which might quote a number of its own.
      String reason = "a message from the centre or a neighbour does not belong to this fit";
      output.leave(round(), reason);
      throw new InvalidInputException(
          reason + ": " + Texts.printable(String.valueOf(e.getMessage())), e);
    }
  }

  private boolean matters(Frame.Label label, boolean past) {
    boolean joined = participation != null && participation.history().current() == label.attempt();
    return switch (label.kind()) {
      case INVITATION -> !past && (joined || !attempts.contains(label.attempt()));
      case QUESTION -> participation != null && participation.awaits(label);
      case RESULT -> fit.isPresent();
      case FAILURE -> joined;
      case PRESENCE, ANSWER, POST -> false;
    };
  }

  private boolean act(Frame.Label label, Message message, long offset)
      throws IOException, EndedByCentre {
    switch (label.kind()) {
      case INVITATION -> {
        if (!attempts.contains(label.attempt())) {
          joinIfLatest(label.attempt(), message.as(Bodies.Invitation.class), offset);
        } else {
          requireNonNull(participation).requireReached(label.round());
        }
      }
      case QUESTION ->
          requireNonNull(participation)
              .answer(label.attempt(), message.as(Bodies.Question.class), offset + 1);
      case RESULT -> {
        Bodies.Result result = message.as(Bodies.Result.class);
        if (fit.orElseThrow().fit() == result.fit()) {
          listener.finished(result.model());
          snapshots.clear();
          return true;
        }
      }
      default -> throw new EndedByCentre(message.as(Bodies.Failure.class).reason());
    }
    return false;
  }

  private void joinIfLatest(long attempt, Bodies.Invitation invitation, long offset)
      throws IOException {
    // An offset below that of the latest attempt is in a topic that was made anew.
    if (invitation.began() < latestBegan && latestBegan <= offset) {
      return;
    }
    latestBegan = invitation.began();
    attempts.add(attempt);
    output.turnTo(attempt);
    leaveAttempt();
    participation = new Participation(settings, shard, invitation, snapshots, output);
    fit = Optional.of(new Snapshots.Joined(invitation.history().fit(), offset));
    snapshots.join(fit.get());
    listener.joined(invitation.terms(), invitation.sites(), invitation.round());
    present = Math.max(present, offset + 1);
    inbox.seek(topic, Math.min(offset, participation.offset()));
  }

  private long largestMessage() {
    int features = Math.min(shard.width(), Sketch.MOST_NAMES);
    return participation == null
        ? SiteParameters.largestMessage(features, features)
        : participation.largestMessage();
  }

  private long round() {
    return participation == null ? 0 : participation.round();
  }

  private InvalidInputException leave(String reason, Exception cause) throws IOException {
    output.leave(round(), reason);
    return new InvalidInputException(reason, cause);
  }

  private void leaveAttempt() {
    if (participation != null) {
      participation.close();
      participation = null;
    }
  }

  @Override
  public void close() throws IOException {
    try (output;
        inbox) {
      leaveAttempt();
    }
  }
}
