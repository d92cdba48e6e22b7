package dev.spca.formats;

import dev.spca.core.SparseModel;
import java.util.OptionalLong;

/**
 * A key's whole model, which is enough to score with: {@code estimate.model().scorer()}.
 *
 * @param sequence counts the key's estimates, from 1
 * @param time of the key's last row, in milliseconds since the epoch, if that row has one
 */
public record EstimateRecord(
    String key, long timestamp, long sequence, SparseModel model, OptionalLong time)
    implements OutputRecord {

  /** An estimate from rows that have no time. */
  public EstimateRecord(String key, long timestamp, long sequence, SparseModel model) {
    this(key, timestamp, sequence, model, OptionalLong.empty());
  }
}
