package dev.spca.core.internal.incidents;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;

/** Signals that a fixed model flags most rows, as after a shift too small to show in any one. */
final class FlaggedShare implements Signal {
  static final Section SECTION = new Section("flagged share", 3);

  /** The rate at which the share follows the rows. */
  private static final double RATE = 0.02;

  private double share;

  @Override
  public double severity(Observation row) {
    share += RATE * ((row.flagged() ? 1 : 0) - share);
    share = share < 1e-6 ? 0 : share;
    double most = (1 + row.model().detector().alarmRate()) / 2;
    return row.rule().fixed() && row.flagged() && share > most ? share / most : 0;
  }

  @Override
  public Section section() {
    return SECTION;
  }

  @Override
  public void writeTo(StateWriter out) {
    out.number(share);
  }

  @Override
  public void restore(StateReader in) {
    share = in.number();
  }
}
