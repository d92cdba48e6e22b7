package dev.spca.core.internal.incidents;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;

/** Signals that a wide stream's untracked names have been above their limits for several rows. */
final class UntrackedNames implements Signal {
  private static final Section SECTION = new Section("untracked names", 3);

  /** The smoothed share of such rows that four of them in a row pass, and three do not. */
  private static final double LEVEL = 0.55;

  private double share;

  @Override
  public double severity(Observation row) {
    share +=
        ControlChart.SMOOTHING
            * ((row.untracked().peak() + row.untracked().mean() > 0 ? 1 : 0) - share);
    share = share < 1e-6 ? 0 : share;
    return share > LEVEL ? share / LEVEL : 0;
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
