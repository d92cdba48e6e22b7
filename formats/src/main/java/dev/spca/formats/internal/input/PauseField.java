package dev.spca.formats.internal.input;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the field of --pause-when out of whole rows, and marks those that it pauses. For one thread
 * at a time.
 */
public final class PauseField {
  private final @Nullable String field;

  // Successive rows nearly always have the same names.
  private List<String> given = List.of();
  private List<String> others = List.of();
  private int place = NameIndex.ABSENT;

  public PauseField(FieldOptions flags) {
    field = flags.pauseWhen();
  }

  /** The features of rows that have these names. */
  public List<String> features(List<String> names) {
    if (field == null) {
      return names;
    }
    if (!names.equals(given)) {
      given = names;
      place = new NameIndex(names).find(field);
      others =
          IntStream.range(0, names.size()).filter(j -> j != place).mapToObj(names::get).toList();
    }
    return others;
  }

  /** A row that lacks the field, or has no value in it, is not paused. */
  public Parsed apply(Parsed parsed) {
    if (field == null || !(parsed instanceof Sample row)) {
      return parsed;
    }
    List<String> features = features(row.namesOrPositions());
    if (place < 0) {
      return row;
    }
    Sample rest =
        row.with(
            Vectors.gather(row.values(), Vectors.where(row.values().length, j -> j != place), 0),
            features);
    if (features.isEmpty() && !row.sparse()) {
      return row.reject(
          RejectionCause.WRONG_WIDTH,
          "the row has nothing but the field of --pause-when; --hold carries that to later rows");
    }
    return Math.abs(row.values()[place]) > 0 ? rest.asPaused() : rest;
  }
}
