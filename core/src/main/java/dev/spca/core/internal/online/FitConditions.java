package dev.spca.core.internal.online;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.stream.IntStream;

/**
 * What a model was fitted to, by which a stream tells whether it may repeat that model.
 *
 * <p>New rows add a semi-definite matrix to the covariance. So if they hold a share s of the
 * weight, and no variance has moved by more than a share ε, then no correlation has moved by more
 * than about 2(s + ε).
 *
 * @param deviations each feature's standard deviation
 * @param settingsHash their {@link Settings#fitHash}, since a job may resume with others
 * @param regret the stream's regret by then
 */
record FitConditions(long rows, double[] deviations, int settingsHash, double regret) {
  static final FitConditions NONE = new FitConditions(0, new double[0], 0, 0);

  /** Half of ε, being the move of a standard deviation. */
  private static final double LARGEST_MOVE = 0.005;

  /**
   * A feature far smaller than the others hardly shapes the components, so it may move further; but
   * alarms still rest on it.
   */
  private static final double LARGEST_OWN_MOVE = 0.1;

  /** Whether they still nearly hold for the model that is due at so many rows. */
  boolean holdAt(long dueRows, RunningMoments moments, Settings settings) {
    if (deviations.length != moments.features()
        || settingsHash != settings.fitHash()
        || !settings.models().mayRepeat(dueRows, rows)) {
      return false;
    }
    double typical =
        settings.shape().standardize()
            ? 0
            : Math.sqrt(
                Vectors.dot(deviations, 0, deviations, 0, deviations.length) / deviations.length);
    double[] now = moments.deviations();
    return IntStream.range(0, deviations.length)
        .allMatch(
            j ->
                Math.abs(now[j] - deviations[j])
                    <= Math.min(
                        LARGEST_MOVE * Math.max(typical, deviations[j]),
                        LARGEST_OWN_MOVE * deviations[j]));
  }

  /** {@code rows · deviations[] · settingsHash · regret} */
  void writeTo(StateWriter out) {
    out.count(rows).doubles(deviations).integer(settingsHash).number(regret);
  }

  static FitConditions readFrom(StateReader in) {
    return new FitConditions(in.count(), in.doubles(), in.integer(), in.number());
  }
}
