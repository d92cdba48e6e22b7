package dev.spca.formats.internal.input;

import dev.spca.core.internal.model.Directions;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Puts the sine and the cosine of each of --angles in its place. For one thread at a time. */
public final class Angles {
  private final List<String> patterns;

  // Successive samples nearly always have the same names.
  private List<String> given = List.of();
  private List<String> expanded = List.of();
  private final BitSet isAngle = new BitSet();

  public Angles(FieldOptions flags) {
    patterns = flags.angles();
  }

  /** The features of samples that have these names. */
  public List<String> features(List<String> names) {
    if (!names.equals(given)) {
      List<String> features = new ArrayList<>();
      isAngle.clear();
      for (int j = 0; j < names.size(); j++) {
        String name = names.get(j);
        isAngle.set(j, NamePatterns.anyMatches(patterns, name));
        features.addAll(
            isAngle.get(j)
                ? List.of(Directions.sine(name), Directions.cosine(name))
                : List.of(name));
      }
      given = names;
      expanded = List.copyOf(features);
    }
    return expanded;
  }

  /** It comes before readings are averaged, since the mean of 359° and 1° is not 180°. */
  public Parsed expand(Parsed parsed) {
    if (patterns.isEmpty() || !(parsed instanceof Sample sample)) {
      return parsed;
    }
    List<String> features = features(sample.namesOrPositions());
    double[] values = new double[features.size()];
    for (int j = 0, at = 0; j < sample.values().length; j++) {
      double value = sample.values()[j];
      values[at++] = isAngle.get(j) ? StrictMath.sin(Math.toRadians(value)) : value;
      if (isAngle.get(j)) {
        values[at++] = StrictMath.cos(Math.toRadians(value));
      }
    }
    return sample.with(values, features);
  }
}
