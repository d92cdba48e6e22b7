package dev.spca.batch.internal.federated.dssal1;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.federated.LocalBasis;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;

/**
 * Solves min −½tr(ZᵀSZ) + λ‖Z‖₁, ZᵀZ = I (Wang, Liu and Zhang, "A Communication-Efficient and
 * Privacy-Aware Distributed Algorithm for Sparse PCA"). Each site keeps a dense basis X of its own
 * and replies with the masked product (βXXᵀ − Λ)Z; only the centre's Z is sparse.
 *
 * @param centreSteps the most proximal steps that the centre takes in a round; the paper takes 1
 */
public record Dssal1(int centreSteps) implements Iteration {
  /**
   * What the centre sends.
   *
   * @param consensus Z
   * @param curvature max λ‖Zⱼ‖₁, which the sites' penalties must outweigh
   * @param boost what each site multiplies its penalty by
   */
  record Broadcast(Matrix consensus, double curvature, double boost) {}

  /**
   * What a site replies.
   *
   * @param penalty β
   * @param variance tr(XᵀSᵢX)
   * @param distance ‖XXᵀ − ZZᵀ‖
   * @param sites 1, so that the sum counts the sites that have data
   */
  record Product(Matrix product, double penalty, double variance, double distance, int sites) {}

  public Dssal1() {
    this(3);
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new Dssal1Site(data, Math.min(1, (double) data.rows() / problem.rows()));
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new Dssal1Centre(problem, start, centreSteps);
  }

  private static final class Dssal1Site implements Site {
    private static final double PENALTY_SHARE = 0.1;

    /**
     * On the manifold the ℓ1 term curves downwards by λ‖Zⱼ‖₁. Unless the penalties together exceed
     * that, the centre's subproblem has no minimum near Z, and Z collapses to single features.
     */
    private static final double SAFETY = 2;

    private final LocalCovariance covariance;
    private final double shareOfRows;
    private Matrix basis = Matrix.zeros(0, 0);
    private Matrix projected = basis;
    private double firstPenalty;

    Dssal1Site(LocalCovariance covariance, double shareOfRows) {
      this.shareOfRows = shareOfRows;
      this.covariance = covariance;
    }

    @Override
    public Reply step(Message broadcast, List<Message> inbox) {
      if (Vectors.max(covariance.diagonal()) == 0) {
        return Reply.NONE;
      }
      Broadcast request = broadcast.as(Broadcast.class);
      Matrix consensus = request.consensus();
      if (basis.rows() == 0) {
        LocalBasis first = LocalBasis.at(consensus, covariance);
        basis = consensus;
        projected = first.projected();
        firstPenalty = PENALTY_SHARE * first.image().norm();
      }
      double penalty =
          request.boost() * Math.max(firstPenalty, SAFETY * shareOfRows * request.curvature());
      // Equation 27, one step of subspace iteration, in which SᵢX + W is X·XᵀSᵢX.
      basis =
          Lapack.orthonormalize(
              basis
                  .times(projected)
                  .plus(penalty, consensus.times(consensus.transposeTimes(basis))));
      LocalBasis local = LocalBasis.at(basis, covariance);
      projected = local.projected();
      return Reply.of(
          new Product(
              local.masked(Matrix.identity(basis.columns()).times(penalty), consensus),
              penalty,
              projected.trace(),
              local.distance(consensus),
              1));
    }

    private record State(Matrix basis, Matrix projected, double firstPenalty) {}

    @Override
    public Message save() {
      return Message.of(new State(basis, projected, firstPenalty));
    }

    @Override
    public void restore(Message saved) {
      State state = saved.as(State.class);
      basis = state.basis();
      projected = state.projected();
      firstPenalty = state.firstPenalty();
    }
  }
}
