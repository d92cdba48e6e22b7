package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.MessageWriter;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;

/**
 * Solves min −½tr(XᵀSX) + λ‖X‖, XᵀX = I, by gradient tracking among neighbours, with the norm
 * replaced by its Moreau envelope (Wang and Liu, "Smoothing Gradient Tracking for Decentralized
 * Optimization over the Stiefel Manifold with Non-smooth Regularizers").
 *
 * <p>The objective is divided by a bound on its curvature, and is the mean of the sites' terms, so
 * that the smoothing σ and the steps depend neither on units nor on the number of sites.
 */
public record Thanos(Graph graph) implements Iteration {
  /** What the centre asks for. Only BEGIN carries an iterate, and only COLLECT fetches one. */
  enum Order {
    BEGIN,
    STEP,
    COLLECT
  }

  /**
   * The numbers that steer a round.
   *
   * @param curvature the largest eigenvalue of S, plus what the penalty adds on the manifold
   * @param smoothing σ
   */
  record Parameters(double lambda, double curvature, double smoothing, double longestStep) {
    /** Entries below this are zero at the proximal point. */
    double threshold() {
      return smoothing * lambda / curvature;
    }

    MessageWriter writeTo(MessageWriter out) {
      return out.number(lambda).number(curvature).number(smoothing).number(longestStep);
    }

    static Parameters readFrom(MessageReader in) {
      return new Parameters(in.number(), in.number(), in.number(), in.number());
    }
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new ThanosSite(data, norm(problem), problem.sites(), graph.weights(index));
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new ThanosCentre(problem, start, norm(problem));
  }

  private static SparseNorm norm(Problem problem) {
    return switch (problem.settings().gossip().regularizer()) {
      case L1 -> SparseNorm.ENTRIES;
      case L21 -> SparseNorm.ROWS;
    };
  }
}
