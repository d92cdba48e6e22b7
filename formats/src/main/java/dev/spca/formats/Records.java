package dev.spca.formats;

import dev.spca.formats.internal.json.JsonFields;
import dev.spca.formats.internal.json.RecordType;

/**
 * The JSON of spca's records. Their JSON Schemas are in this jar, under dev/spca/formats/schema.
 */
public final class Records {
  private Records() {}

  /**
   * One line of UTF-8, without a line ending. An infinity is written as the largest double of its
   * sign, and NaN as null.
   */
  public static byte[] toJson(OutputRecord record) {
    return RecordType.of(record).write(record);
  }

  /**
   * Reads a record of any kind. Fields that this release does not know are ignored.
   *
   * @throws dev.spca.core.InvalidInputException if the record is damaged, or of a kind or version
   *     that this release does not know
   */
  public static OutputRecord parse(byte[] json) {
    JsonFields fields = JsonFields.parse(json);
    return RecordType.named(fields.text("schema")).read(fields);
  }
}
