package dev.spca.formats;

import dev.spca.core.Score;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One row of a key, judged before it was learned.
 *
 * @param time the row's own time, in milliseconds since the epoch, if it has one
 * @param origin where the row came from, or the first of its readings; empty in a record that was
 *     written without it
 */
public record ScoreRecord(
    String key, long timestamp, Score score, OptionalLong time, Optional<Origin> origin)
    implements OutputRecord {

  /** The score of a row whose time and origin are not known. */
  public ScoreRecord(String key, long timestamp, Score score) {
    this(key, timestamp, score, OptionalLong.empty(), Optional.empty());
  }
}
