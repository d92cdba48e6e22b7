package dev.spca.formats.internal.message;

import static java.util.Objects.requireNonNull;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.sample.BadMessage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the vectors that Spark writes as JSON: {@code {"size": 9, "indices": [0, 4], "values": [1,
 * 2]}}, or with {@code "type": 1} and values alone. Index 0 is the feature x1. The vector is the
 * message, or one of its fields; the others can then give the key and the time, but are no
 * features.
 */
final class SparkVectors {
  private SparkVectors() {}

  /**
   * The message with its vector's entries as fields below {@code featuresAt}; null if it has none.
   */
  static @Nullable Fields flatten(Fields message, @Nullable String featuresAt) throws BadMessage {
    int place = -1;
    for (int i = 0; i < message.size() && !message.isPlain(); i++) {
      boolean chosen =
          featuresAt == null ? place < 0 : message.names().get(i).equalsIgnoreCase(featuresAt);
      place = chosen && isVector(message.child(i)) ? i : place;
    }
    Fields vector =
        place >= 0
            ? message.child(place)
            : featuresAt == null && isVector(message) ? message : null;
    if (vector == null) {
      return null;
    }
    Fields flat = Fields.object(message.size());
    for (int i = 0; i < message.size(); i++) {
      if (message.child(i) == null
          && (place >= 0 || !List.of("size", "type").contains(message.names().get(i)))) {
        flat.name(message.names().get(i)).addLabel(message.text(i));
      }
    }
    addEntries(vector, featuresAt == null ? "x" : featuresAt + ".x", flat);
    return flat;
  }

  private static boolean isVector(@Nullable Fields fields) {
    if (fields == null || fields.isArray() || fields.isPlain()) {
      return false;
    }
    Fields values = fields.child("values");
    Fields indices = fields.child("indices");
    return values != null
        && values.isArray()
        && (indices != null
            ? indices.isArray() && fields.names().contains("size")
            : fields.text("type").equals("1")
                && List.of("type", "size", "indices", "values").containsAll(fields.names()));
  }

  private static void addEntries(Fields vector, String prefix, Fields flat) throws BadMessage {
    Fields values = requireNonNull(vector.child("values"));
    Fields indices = vector.child("indices");
    if (indices != null && indices.size() != values.size()) {
      throw BadMessage.malformed(
          "the vector has %d indices and %d values".formatted(indices.size(), values.size()));
    }
    double size = indices == null ? values.size() : vector.number(vector.names().indexOf("size"));
    for (int e = 0; e < values.size(); e++) {
      double index = indices == null ? e : indices.number(e);
      if (!(index >= 0 && index < Math.min(size, Integer.MAX_VALUE) && index == Math.rint(index))
          || values.number(e) == Cells.TEXT) {
        throw BadMessage.malformed(
            "entry %d of the vector is not a number at an index below its size".formatted(e + 1));
      }
      flat.name(prefix + ((int) index + 1)).addNumber(values.number(e));
    }
  }
}
