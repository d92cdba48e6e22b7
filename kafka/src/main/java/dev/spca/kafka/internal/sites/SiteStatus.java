package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Shape;
import dev.spca.core.InvalidInputException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;

/**
 * What the centre has heard from one site in one attempt. Its methods throw {@link
 * InvalidInputException}, with the site's name, when the fit cannot go on.
 */
final class SiteStatus {
  /** Time for a process that was replaced to show that it still runs. */
  private static final int BEATS_TO_SHOW_A_TWIN = 3;

  private final String name;
  private final Assembler assembler = new Assembler();
  private final Set<Long> replaced = new HashSet<>();
  private OptionalLong process = OptionalLong.empty();

  /** Of the rows that the site had when it first joined the fit. */
  private OptionalDouble checksum;

  private boolean hasSameRows;
  private boolean hasOtherRows;
  private long beatsWithOtherRows;
  private long silentBeats;
  private Optional<Bodies.Answer> answer = Optional.empty();

  SiteStatus(String name, OptionalDouble checksum) {
    this.name = name;
    this.checksum = checksum;
  }

  String name() {
    return name;
  }

  OptionalDouble checksum() {
    return checksum;
  }

  Optional<Bodies.Answer> answer() {
    return answer;
  }

  void beginRound() {
    answer = Optional.empty();
    silentBeats = 0;
  }

  /** Takes a frame of this attempt from the site's topic. */
  void hear(Frame frame, long round, long largestReply) {
    Frame.Label label = frame.label();
    noteProcess(label.sender());
    silentBeats = 0;
    boolean awaited = label.round() == round && hasSameRows && answer.isEmpty();
    if (label.kind() == Frame.Kind.ANSWER && !awaited) {
      return;
    }
    try {
      assembler.add(frame, largestReply).ifPresent(message -> read(label.kind(), message));
    } catch (InvalidInputException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw malformed(round, e);
    }
  }

  InvalidInputException malformed(long round, IllegalArgumentException cause) {
    return new InvalidInputException(
        "site %s sent a message in round %d that does not belong to this fit: %s"
            .formatted(name, round, cause.getMessage()),
        cause);
  }

  /** A restarted site is a new process, after which the old one is never heard again. */
  private void noteProcess(long sender) {
    if (replaced.contains(sender)) {
      throw new InvalidInputException(
          "two processes run as site %s; stop one, or give each its own --name".formatted(name));
    }
    if (!process.equals(OptionalLong.of(sender))) {
      process.ifPresent(replaced::add);
      process = OptionalLong.of(sender);
      hasSameRows = false;
      hasOtherRows = false;
      beatsWithOtherRows = 0;
    }
  }

  private void read(Frame.Kind kind, Message message) {
    switch (kind) {
      case PRESENCE -> {
        OptionalDouble found = OptionalDouble.of(message.as(Bodies.Presence.class).checksum());
        checksum = checksum.isPresent() ? checksum : found;
        hasSameRows = checksum.equals(found);
        hasOtherRows = !hasSameRows;
      }
      case ANSWER -> {
        if (message.shapes().stream()
            .anyMatch(shape -> shape.content() == Shape.Content.OTHER_NUMBERS)) {
          throw new IllegalArgumentException("a number is not finite");
        }
        answer = Optional.of(message.as(Bodies.Answer.class));
      }
      case FAILURE ->
          throw new InvalidInputException(
              "site %s left the fit: %s"
                  .formatted(name, message.as(Bodies.Failure.class).reason()));
      default -> throw new IllegalArgumentException("no site sends that kind to the centre");
    }
  }

  /** Counts one of the centre's heartbeats. None is counted while the brokers are away. */
  void beat(Duration timeout) {
    if (hasOtherRows && ++beatsWithOtherRows > BEATS_TO_SHOW_A_TWIN) {
      throw new InvalidInputException(
          "the file of site %s has changed since the fit began; put it back, or start the fit afresh, without the centre's stored state"
              .formatted(name));
    }
    if (answer.isEmpty() && ++silentBeats > timeout.dividedBy(RemoteSites.HEARTBEAT)) {
      throw new InvalidInputException(
          "site %s has been silent for %,d s; check that it runs, that its --join and --topic-prefix are this fit's, and that no other fit has this name, or raise --site-timeout"
              .formatted(name, timeout.toSeconds()));
    }
  }
}
