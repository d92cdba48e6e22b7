package dev.spca.formats;

import dev.spca.core.Score;

/** One row of a key, judged before it was learned. */
public record ScoreRecord(String key, long timestamp, Score score) implements OutputRecord {}
