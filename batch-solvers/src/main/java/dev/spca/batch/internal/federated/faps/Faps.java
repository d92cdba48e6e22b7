package dev.spca.batch.internal.federated.faps;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;

/**
 * Solves max tr(ZᵀSZ), ZᵀZ = I, by letting each site's own basis agree with Z on a subspace (Wang,
 * Liu and Zhang, "Seeking Consensus on Subspaces in Federated Principal Component Analysis"). The
 * site step is {@link FapsSite}, and the centre step {@link PowerCentre}.
 */
public final class Faps implements Iteration {
  private static final double MAX_MOMENTUM = 0.9;
  private static final double ROUGH_TOLERANCE = 1e-7;
  private static final int ROUGH_ROUNDS = 200;

  private final boolean rough;

  private Faps(boolean rough) {
    this.rough = rough;
  }

  public static Faps exact() {
    return new Faps(false);
  }

  /** As the start of a sparse solver: it stops sooner, and shows its progress as −½tr(ZᵀSZ). */
  public static Faps rough() {
    return new Faps(true);
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new FapsSite(data, problem.settings().solving().seed() + index + 1);
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    PowerCentre.Plan exact = PowerCentre.Plan.exact(problem, MAX_MOMENTUM);
    int rounds = Math.min(ROUGH_ROUNDS, exact.maxRounds() / 2);
    return new PowerCentre(
        rough
            ? new PowerCentre.Plan(ROUGH_TOLERANCE, rounds, MAX_MOMENTUM, -problem.unit() / 2)
            : exact,
        start);
  }

  @Override
  public double objective(double variance, End end) {
    return variance;
  }
}
