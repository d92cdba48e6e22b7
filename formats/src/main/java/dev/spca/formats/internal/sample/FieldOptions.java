package dev.spca.formats.internal.sample;

import dev.spca.core.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which fields of a message, or columns of a table, are something other than features.
 *
 * @param time the field of the row's time
 * @param featuresAt the path of the object that holds the features, or of the array of readings
 * @param namesFrom the fields whose values name a reading, or go before each feature's name
 * @param valuesFrom the field that holds a reading's value
 * @param missing further codes and words that mean "no value"
 */
public record FieldOptions(
    @Nullable String time,
    @Nullable String featuresAt,
    List<String> namesFrom,
    @Nullable String valuesFrom,
    List<String> missing)
    implements Serializable {
  public static final FieldOptions NONE = new FieldOptions(null, null, List.of(), null, List.of());

  public FieldOptions {
    namesFrom = List.copyOf(namesFrom);
    missing = List.copyOf(missing);
    if (valuesFrom != null && namesFrom.isEmpty()) {
      throw new InvalidInputException(
          "--values-from needs --names-from, the field that says what each value is a reading of");
    }
  }
}
