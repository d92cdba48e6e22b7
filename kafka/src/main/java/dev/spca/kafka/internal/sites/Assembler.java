package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.protocol.Message;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Joins the frames of one topic into messages. A message that its sender left unfinished is
 * dropped, as is a repeated part. Memory is taken as parts come, and not for what a frame claims.
 */
final class Assembler {
  private final List<byte[]> parts = new ArrayList<>();
  private @Nullable Frame first;
  private int filled;

  /**
   * Gives the message that a frame completes.
   *
   * @throws IllegalArgumentException if it is malformed, or has more than {@code limit} bytes
   */
  Optional<Message> add(Frame frame, long limit) {
    if (frame.length() > limit) {
      throw new IllegalArgumentException(
          "it has %,d bytes, where this fit needs at most %,d".formatted(frame.length(), limit));
    }
    if (frame.offset() == 0) {
      parts.clear();
      first = frame;
      filled = 0;
    }
    if (first == null
        || !first.label().equals(frame.label())
        || first.length() != frame.length()
        || frame.offset() != filled) {
      return Optional.empty();
    }
    parts.add(frame.bytes());
    filled += frame.bytes().length;
    return filled < frame.length() ? Optional.empty() : Optional.of(take());
  }

  private Message take() {
    List<ByteArrayInputStream> streams = parts.stream().map(ByteArrayInputStream::new).toList();
    parts.clear();
    first = null;
    try {
      return Message.readFrom(
          new DataInputStream(new SequenceInputStream(Collections.enumeration(streams))), filled);
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
