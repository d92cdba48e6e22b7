package dev.spca.kafka.internal.sites;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One Kafka record: a message, or a part of one that is too large for the brokers. Big-endian:
 *
 * <pre>
 * "spca" · version:int16 · kind:byte · sender:int64 · attempt:int64 · round:int64
 *        · length:int32 · offset:int32 · bytes
 * </pre>
 *
 * <p>Every version begins with the first two fields. The version changes with this layout, with any
 * message's fields, and with any solver's steps.
 *
 * @param length of the whole message
 * @param offset of these bytes in it
 */
record Frame(Label label, int length, int offset, byte[] bytes) {
  static final int VERSION = 1;
  static final int HEADER_BYTES = 39;
  private static final int MAGIC = 0x73706361;
  private static final List<Kind> KINDS = List.of(Kind.values());

  /** What a message is. The order is part of the layout. */
  enum Kind {
    /** From the centre: {@link Bodies.Invitation}. */
    INVITATION,
    /** From the centre: {@link Bodies.Question}. */
    QUESTION,
    /** From the centre: {@link Bodies.Result}. */
    RESULT,
    /** From the centre or a site that gives the fit up: {@link Bodies.Failure}. */
    FAILURE,
    /** From a site: {@link Bodies.Presence}. */
    PRESENCE,
    /** From a site: {@link Bodies.Answer}. */
    ANSWER,
    /** From a site to its neighbours: the solver's post. */
    POST
  }

  /**
   * What all parts of a message share.
   *
   * @param sender drawn at random by each process
   * @param attempt see {@link History}
   */
  record Label(Kind kind, long sender, long attempt, long round) {}

  /** A record that another release of spca wrote. */
  static final class OtherVersionException extends IOException {
    private static final long serialVersionUID = 1L;

    OtherVersionException(int version) {
      super(
          "speaks version %d of the protocol between centre and sites, and this spca speaks version %d; run the same release everywhere"
              .formatted(version, VERSION));
    }
  }

  /** The frames of a message, none of which takes more than {@code largest} bytes. */
  static List<Frame> split(Label label, byte[] message, int largest) {
    List<Frame> frames = new ArrayList<>();
    for (int from = 0; from < message.length; ) {
      int to = from + Math.min(message.length - from, Math.max(1, largest - HEADER_BYTES));
      frames.add(new Frame(label, message.length, from, Arrays.copyOfRange(message, from, to)));
      from = to;
    }
    return frames;
  }

  byte[] toBytes() {
    return ByteBuffer.allocate(HEADER_BYTES + bytes.length)
        .putInt(MAGIC)
        .putShort((short) VERSION)
        .put((byte) KINDS.indexOf(label.kind))
        .putLong(label.sender)
        .putLong(label.attempt)
        .putLong(label.round)
        .putInt(length)
        .putInt(offset)
        .put(bytes)
        .array();
  }

  /** Empty if the record is no frame at all. */
  static Optional<Frame> parse(byte @Nullable [] record) throws OtherVersionException {
    ByteBuffer in = ByteBuffer.wrap(record == null ? new byte[0] : record);
    if (in.remaining() < Integer.BYTES + Short.BYTES || in.getInt() != MAGIC) {
      return Optional.empty();
    }
    int version = Short.toUnsignedInt(in.getShort());
    if (version != VERSION) {
      throw new OtherVersionException(version);
    }
    int kind = in.limit() > HEADER_BYTES ? Byte.toUnsignedInt(in.get()) : KINDS.size();
    if (kind >= KINDS.size()) {
      return Optional.empty();
    }
    Label label = new Label(KINDS.get(kind), in.getLong(), in.getLong(), in.getLong());
    int length = in.getInt();
    int offset = in.getInt();
    byte[] bytes = new byte[in.remaining()];
    in.get(bytes);
    return offset >= 0 && (long) offset + bytes.length <= length
        ? Optional.of(new Frame(label, length, offset, bytes))
        : Optional.empty();
  }
}
