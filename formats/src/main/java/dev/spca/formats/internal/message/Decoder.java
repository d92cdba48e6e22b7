package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.sample.BadMessage;

/**
 * Turns a record in one format into named fields. It remembers nothing that could change how a
 * later record is read. To add one, list it in {@link SampleParser}.
 */
public interface Decoder {
  /** Takes what a record holds, and applies the flags to it. */
  interface Output {
    /** An object, an array of values, or an array of objects. */
    void document(DecodingReport.Shape shape, Fields document);

    /** Values that go by position. */
    void row(DecodingReport.Shape shape, Cells values);

    /** A line of line protocol. */
    void point(String line);
  }

  /**
   * Decodes a record.
   *
   * @return false if it is in another format
   * @throws BadMessage if it is in this one, but damaged
   */
  boolean decode(byte[] record, Output out) throws BadMessage;
}
