package dev.spca.core.internal.incidents;

import dev.spca.core.internal.scoring.RowStatistics;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;

/**
 * Watches a stream for one kind of fault. A signal only measures: {@link IncidentPolicy} decides
 * what opens and closes an incident. To add one, list it in {@link IncidentMonitor}.
 */
interface Signal {
  /** The severity of a fault that is beyond doubt, but has no size. */
  double PLAIN_FAULT = 3;

  /** Takes the next row, and returns its severity: 0 if it shows no fault, and else at least 1. */
  double severity(Observation row);

  /**
   * Adds to each feature's blame for the latest row. An incident opens at a total of {@code level}.
   */
  default void blame(Observation row, double level, double[] blame) {}

  /** Whether it has lately come to take a lasting fault for normal. */
  default boolean hasAccepted(IncidentRule rule) {
    return false;
  }

  /** Moves to other features, each of which was at a place among the last, or else is at −1. */
  default void rearrange(int[] places) {}

  /** Carries on under a new model. */
  default void use(RowStatistics next) {}

  /** A key whose state lacks this section starts the signal anew. */
  Section section();

  void writeTo(StateWriter out);

  void restore(StateReader in);
}
