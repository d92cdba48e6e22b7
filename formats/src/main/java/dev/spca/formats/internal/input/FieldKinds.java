package dev.spca.formats.internal.input;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.sample.RawSample;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What one key's fields have held. It tells a field of text, which is left out, from a bad value in
 * a feature, which sets its row aside.
 */
final class FieldKinds {
  static final Section SECTION = new Section("field kinds", 3);

  /** Past these limits a new field has no history, and each of its values speaks for itself. */
  private static final int MAX_NUMERIC = 5_000;

  private static final int MAX_OTHERS = 1_000;

  /** The lead of a field that is text whatever it holds. */
  private static final int ALWAYS_TEXT = Integer.MIN_VALUE;

  private static final int LARGEST_LEAD = 1_000_000_000;

  /** The fields that have had a plain number, in order. Keys that have the same share the list. */
  private List<String> numeric = List.of();

  /** For other fields, how many more numbers in quotes than texts they have had. */
  private final Map<String, Integer> leads = new TreeMap<>();

  // These are not stored.
  private long bytes;

  /** The last names, if all of them were numeric. */
  private List<String> familiar = List.of();

  /** Whether every one of these names is known for a number's, which is so for most rows. */
  boolean areNumeric(List<String> names) {
    if (!names.equals(familiar) && !names.stream().allMatch(this::isNumeric)) {
      return false;
    }
    familiar = names;
    return true;
  }

  /** Notes what a message's fields hold, and returns the places of those that are no features. */
  BitSet leaveOut(RawSample.Part part) {
    BitSet leftOut = new BitSet(0);
    List<String> added = new ArrayList<>();
    for (int j = 0, next = 0; j < part.size(); j++) {
      String name = part.names().get(j);
      boolean listed = next < part.cells().size() && part.cells().get(next).index() == j;
      CellKind kind =
          listed
              ? part.cells().get(next++).kind()
              : Double.isNaN(part.number(j)) ? CellKind.MISSING : CellKind.NUMBER;
      if (isNumeric(name)) {
        leftOut.set(j, kind == CellKind.TIME);
      } else if (!takes(name, kind)) {
        leftOut.set(j);
      } else if (kind == CellKind.NUMBER) {
        added.add(name);
      }
    }
    addNumeric(added);
    return leftOut;
  }

  private boolean takes(String name, CellKind kind) {
    int lead = leads.getOrDefault(name, 0);
    if (lead == ALWAYS_TEXT || kind == CellKind.NUMBER) {
      return lead != ALWAYS_TEXT;
    }
    if (kind == CellKind.MISSING) {
      return lead >= 0;
    }
    boolean quoted = kind == CellKind.QUOTED_NUMBER;
    setLead(name, (int) Vectors.clip(lead + (quoted ? 1 : -1), LARGEST_LEAD));
    return quoted ? lead >= 0 : kind != CellKind.TIME && lead > 0;
  }

  /** From now on these fields are text, whatever they hold. */
  void addText(Collection<String> names) {
    names.forEach(name -> setLead(name, ALWAYS_TEXT));
  }

  /** From now on these fields are features, in which text is a bad value. */
  void addNumeric(Collection<String> names) {
    if (!names.isEmpty() && numeric.size() < MAX_NUMERIC) {
      Stream<String> fitting = names.stream().limit(MAX_NUMERIC - numeric.size());
      numeric =
          FeatureNames.shared(
              Stream.concat(numeric.stream(), fitting).distinct().sorted().toList());
      bytes = numericBytes() + 2 * FeatureNames.bytes(leads.keySet());
    }
  }

  /** All keys share the names of an array's positions. */
  private long numericBytes() {
    boolean positional = FeatureNames.positional(numeric.size()).stream().allMatch(this::isNumeric);
    return positional ? 0 : FeatureNames.bytes(numeric);
  }

  private void setLead(String name, int lead) {
    if ((leads.size() < MAX_OTHERS || leads.containsKey(name)) && leads.put(name, lead) == null) {
      bytes += 2 * FeatureNames.bytes(List.of(name));
    }
  }

  private boolean isNumeric(String name) {
    return Collections.binarySearch(numeric, name) >= 0;
  }

  /** Roughly the heap that this takes. */
  long bytes() {
    return bytes;
  }

  /** Roughly the most heap that a message can add. An array of plain numbers brings no names. */
  long growthBy(RawSample.Part part) {
    List<String> names = part.names();
    boolean plainArray = part.positional() && part.cells().isEmpty();
    return plainArray || numeric.size() >= MAX_NUMERIC || areNumeric(names)
        ? 0
        : FeatureNames.bytes(
            names.stream().filter(name -> !isNumeric(name) && !leads.containsKey(name)).toList());
  }

  void writeTo(StateWriter out) {
    out.texts(numeric).integer(leads.size());
    leads.forEach((name, lead) -> out.text(name).integer(lead));
  }

  void restore(StateReader in) {
    addNumeric(in.list(in::text));
    for (int left = in.integer(); left > 0; left--) {
      setLead(in.text(), in.integer());
    }
  }
}
