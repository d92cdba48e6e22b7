package dev.spca.core.internal.online;

import dev.spca.core.internal.fps.FpsSolution;
import dev.spca.core.internal.fps.WarmStart;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Online-P GradFPS (algorithms 3 and 4): X = argmax tr(SX) − λ‖X‖₁ − w‖X‖ᵣ²/(2√t) on the Fantope.
 * That depends only on the running covariance and t, so it is solved only when a model is due.
 */
final class OnlineP implements Method {
  private @Nullable WarmStart warmStart;

  @Override
  public void observe(Block block, RunningMoments moments, LastFit last, Settings settings) {}

  @Override
  public Answer answer(Problem problem, Settings settings) {
    // The r-norm term has no units of its own: the paper assumes variances near 1.
    double unit = Penalty.typicalVariance(problem.covariance().diagonal());
    double weight = settings.solving().rNormWeight();
    // The term steadies X against noise. A penalty that has been raised above the noise does that
    // too, and beside it the term only spreads X over many features, which makes the solve slow.
    boolean needless =
        Objects.equals(weight, Settings.R_NORM_WEIGHT.fallback())
            && settings.sparsity().lambda() == null
            && problem.lambda() > Penalty.noise(problem.covariance().diagonal(), problem.rows());
    double smoothing = needless ? 0 : weight * unit / Math.sqrt(problem.rows());
    FpsSolution solution = problem.solve(smoothing, warmStart);
    warmStart = solution.warmStart();
    double hindsight =
        solution.plainOptimum().orElseGet(() -> problem.solve(0, solution.warmStart()).bound());
    return new Answer(
        solution.subspace(),
        solution.status(),
        solution.objective(),
        solution.gap(),
        solution.rounds(),
        hindsight);
  }

  @Override
  public Method copy(boolean borrow) {
    OnlineP copy = new OnlineP();
    copy.warmStart = warmStart;
    return copy;
  }

  /** The warm start names its features by their places, which stay. */
  @Override
  public Method widened(int features) {
    return this;
  }

  /** {@code warmStart} */
  @Override
  public void writeTo(StateWriter out) {
    out.warmStart(warmStart);
  }

  static OnlineP readFrom(StateReader in) {
    OnlineP method = new OnlineP();
    method.warmStart = in.warmStart();
    return method;
  }
}
