package dev.spca.formats.internal.sample;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.List;

/**
 * All that is known of a record before its values are read.
 *
 * @param time in milliseconds since the epoch, or {@link Sample#NO_TIME}
 */
public record Envelope(String key, Origin origin, byte[] excerpt, long time) {
  public Envelope(String key, Origin origin, byte[] excerpt) {
    this(key, origin, excerpt, Sample.NO_TIME);
  }

  public static Envelope of(String key, Origin origin, byte[] record) {
    return new Envelope(
        key, origin, Arrays.copyOf(record, Math.min(record.length, Parsed.EXCERPT_BYTES)));
  }

  public Envelope withKey(String newKey) {
    return new Envelope(newKey, origin, excerpt, time);
  }

  public Envelope withTime(long millis) {
    return new Envelope(key, origin, excerpt, millis);
  }

  public Sample accept(double[] values, List<String> names) {
    return new Sample(key, values, names, origin, excerpt, time);
  }

  public Rejection reject(RejectionCause cause, String reason) {
    return new Rejection(key, cause, reason, origin, excerpt);
  }

  public Rejection rejectWidth(int expected, int found) {
    return reject(RejectionCause.WRONG_WIDTH, "expected " + expected + " values, found " + found);
  }

  /** Rejects the record for a cell that is not {@linkplain Cells#usable usable}. */
  public Rejection rejectCell(String feature, Cells cells, int index) {
    String cell = Texts.shorten(feature) + " is " + Texts.quote(cells.text(index));
    double number = cells.number(index);
    if (number == Cells.TEXT) {
      return reject(RejectionCause.NOT_A_NUMBER, cell + ", not a number");
    }
    return reject(
        RejectionCause.OUT_OF_RANGE,
        number == Cells.INFINITE
            ? Texts.shorten(feature) + " is infinite"
            : cell + ", too large to square");
  }
}
