package dev.spca.formats.internal.message;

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
  static final int ALL_NAMES = 16 << 20;

  private Limits() {}

  public static void requireElements(long count) throws BadMessage {
    if (count > ELEMENTS) {
      throw BadMessage.tooLarge("an array has more than the limit of " + ELEMENTS + " elements");
    }
  }

  static void requireName(String name) throws BadMessage {
    if (name.length() > NAME_LENGTH) {
      throw BadMessage.tooLarge(
          "the name %s is longer than the limit of %d characters"
              .formatted(Texts.quote(name), NAME_LENGTH));
    }
  }
}
