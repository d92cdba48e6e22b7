package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A site's part in one attempt of the centre. A site's state follows from the broadcasts and posts
 * that it has had. So it reaches the attempt's round by answering the earlier ones again, from a
 * snapshot or from the beginning, and sends none of those answers.
 */
final class Participation implements AutoCloseable {
  private final SiteSettings settings;
  private final Bodies.Invitation invitation;
  private final int checksum;
  private final long largestMessage;
  private final List<String> neighbours;
  private final Snapshots snapshots;
  private final SiteOutput output;
  private final Site site;
  private @Nullable NeighbourPosts posts;

  /** The next round, and the attempt that asked the one before. */
  private long round;

  private long lastAttempt;

  /** Where the next round's broadcast may begin in the centre's topic. */
  private long offset;

  private boolean posted;

  /** Throws {@link InvalidInputException} if the site's policy forbids the fit. */
  Participation(
      SiteSettings settings,
      Shard shard,
      Bodies.Invitation invitation,
      Snapshots snapshots,
      SiteOutput output)
      throws IOException {
    this.settings = settings;
    this.invitation = invitation;
    this.snapshots = snapshots;
    this.output = output;
    int index = invitation.sites().indexOf(settings.name());
    if (index < 0) {
      throw new InvalidInputException(
          "fit %s has no site %s, only %s; check --name and the centre's --remote-sites"
              .formatted(settings.fit(), settings.name(), Texts.list(invitation.sites())));
    }
    Fit fit = invitation.terms().fit();
    site = settings.policy().admit(fit, index, shard);
    checksum = shard.checksum();
    largestMessage =
        SiteParameters.largestMessage(
            shard.isSparse() ? Sketch.MOST_NAMES : shard.width(), fit.settings().components());
    neighbours = Arrays.stream(fit.neighbours()[index]).mapToObj(invitation.sites()::get).toList();
    offset = history().offset();

    output.showPresence(checksum, invitation.round());
    snapshots.latest(checksum, invitation).ifPresent(this::restore);
  }

  private void restore(Snapshots.Snapshot snapshot) {
    site.restore(snapshot.site());
    round = snapshot.round();
    lastAttempt = snapshot.attempt();
    offset = snapshot.offset();
    posted = snapshot.posted();
  }

  History history() {
    return invitation.history();
  }

  long round() {
    return round;
  }

  long offset() {
    return offset;
  }

  long largestMessage() {
    return largestMessage;
  }

  /** Whether a frame is of the next round's broadcast, and not a repeated or an abandoned one. */
  boolean awaits(Frame.Label label) {
    boolean counts = history().includes(label.attempt(), label.round());
    if (counts) {
      requireReached(label.round());
    }
    return counts && label.round() == round;
  }

  /** Checks that the site has read every broadcast before a round that the centre has come to. */
  void requireReached(long centreRound) {
    if (round < centreRound) {
      throw new InvalidInputException(
          "round %d is no longer in %s; raise its retention.ms, and start the fit afresh"
              .formatted(round, settings.topics().centre()));
    }
  }

  /** Answers the next round's broadcast, which ends before {@code nextOffset}. */
  void answer(long attempt, Bodies.Question question, long nextOffset) throws IOException {
    if (question.checkpointed() && round > 0) {
      snapshots.add(
          new Snapshots.Snapshot(checksum, lastAttempt, round, offset, posted, site.save()));
    }
    Site.Reply reply = site.step(question.broadcast(), posted ? posts().of(round - 1) : List.of());
    // A lone site of THANOS has nobody to post to.
    posted = reply.toNeighbours().isPresent() && !neighbours.isEmpty();
    if (round >= invitation.round()) {
      output.answer(round, posted ? reply : new Site.Reply(reply.toCentre(), Optional.empty()));
    }
    round++;
    lastAttempt = attempt;
    offset = nextOffset;
  }

  private NeighbourPosts posts() {
    if (posts == null) {
      posts =
          new NeighbourPosts(
              settings.kafka(), settings.topics(), neighbours, history(), largestMessage);
    }
    return posts;
  }

  @Override
  public void close() {
    try (site) {
      if (posts != null) {
        posts.close();
      }
    }
  }
}
