package dev.spca.formats;

import dev.spca.core.SparseModel;

/**
 * A key's whole model, which is enough to score with: {@code estimate.model().scorer()}.
 *
 * @param sequence counts the key's estimates, from 1
 */
public record EstimateRecord(String key, long timestamp, long sequence, SparseModel model)
    implements OutputRecord {}
