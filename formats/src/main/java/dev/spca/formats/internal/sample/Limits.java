package dev.spca.formats.internal.sample;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;

/** How large the parts of a message may be. The manual states each of these. */
public final class Limits {
  /** Objects and arrays inside one another. */
  public static final int DEPTH = 32;

  /** The messages or readings in one array, and the items of an Avro array or map. */
  public static final int ELEMENTS = 100_000;

  /** The characters of a field's dotted name, or of a feature's. */
  public static final int NAME_LENGTH = 1_024;

  /** The characters of all dotted names, with a message's own counted again for each reading. */
  public static final int ALL_NAMES = 16 << 20;

  private Limits() {}

  public static void requireElements(long count) throws BadMessage {
    if (count > ELEMENTS) {
      throw BadMessage.tooLarge("an array has more than the limit of " + ELEMENTS + " elements");
    }
  }

  public static void requireName(String name) throws BadMessage {
    if (name.length() > NAME_LENGTH) {
      throw BadMessage.tooLarge(
          "the name %s is longer than the limit of %d characters"
              .formatted(Texts.quote(name), NAME_LENGTH));
    }
  }

  /** Returns a key that a field gives, unless it is empty or too long. */
  public static String requireKey(String key, SampleOptions options) throws BadMessage {
    if (key.isEmpty()) {
      throw new BadMessage(RejectionCause.BAD_KEY, "the row has no key");
    }
    if (key.length() > options.maxKeyBytes() / 3
        && key.getBytes(UTF_8).length > options.maxKeyBytes()) {
      throw new BadMessage(RejectionCause.BAD_KEY, options.keyTooLong());
    }
    return key;
  }
}
