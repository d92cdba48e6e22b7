package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Resumable;

/** Tells an iteration that goes in circles from one that is merely slow. */
public final class StallDetector implements Resumable {
  private final int window;
  private double[] current = fresh();
  private double[] best = {Double.MAX_VALUE, Double.MAX_VALUE};
  private int rounds;

  public StallDetector(int window) {
    this.window = window;
  }

  /**
   * True at the end of a window of rounds in which neither the objective nor the residual, each
   * taken at its worst, was better than in the windows before it; the residual must fall by a
   * quarter.
   */
  public boolean stalled(double objective, double residual) {
    current = new double[] {Math.max(current[0], objective), Math.max(current[1], residual)};
    if (++rounds % window != 0) {
      return false;
    }
    boolean stalled = current[0] >= best[0] && current[1] >= 0.75 * best[1];
    best =
        stalled
            ? current
            : new double[] {Math.min(best[0], current[0]), Math.min(best[1], current[1])};
    current = fresh();
    return stalled;
  }

  private static double[] fresh() {
    return new double[] {-Double.MAX_VALUE, 0};
  }

  private record State(double[] current, double[] best, int rounds) {}

  @Override
  public Message save() {
    return Message.of(new State(current, best, rounds));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    current = state.current();
    best = state.best();
    rounds = state.rounds();
  }
}
