package dev.spca.core.internal.incidents;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Map;

/** Keeps the culprits that an open incident goes by true, without changing them at every row. */
final class LeadingCulprit {
  static final Section SECTION = new Section("leading culprit", 3);

  /** Another feature must have led for so many more rows than the named one. */
  private static final int LEAD = 10;

  private Map<String, Double> named = Map.of();
  private String challenger = "";
  private int lead;

  /**
   * Takes the shares of the blame as of a row.
   *
   * @param worst whether the row is the incident's worst so far
   * @return whether the incident now goes by another culprit
   */
  boolean add(Map<String, Double> shares, boolean worst) {
    String first = first(shares);
    if (named.isEmpty() || first.equals(first(named))) {
      named = worst || named.isEmpty() ? shares : named;
      lead = Math.max(0, lead - 1);
      return false;
    }
    // Features that are about as much to blame would otherwise take turns.
    boolean clearly = shares.getOrDefault(first, 0.0) > 2 * shares.getOrDefault(first(named), 0.0);
    lead = clearly && (first.equals(challenger) || lead == 0) ? lead + 1 : Math.max(0, lead - 1);
    challenger = lead == 1 && clearly ? first : challenger;
    if (lead < LEAD) {
      return false;
    }
    name(shares);
    return true;
  }

  void name(Map<String, Double> shares) {
    named = shares;
    lead = 0;
  }

  /** None before the first row. */
  Map<String, Double> shares() {
    return named;
  }

  private static String first(Map<String, Double> shares) {
    return shares.keySet().stream().findFirst().orElse("");
  }

  void writeTo(StateWriter out) {
    out.weights(named).text(challenger).integer(lead);
  }

  void restore(StateReader in) {
    named = in.weights();
    challenger = in.text();
    lead = in.integer();
  }
}
