package dev.spca.batch.internal.federated.thanos;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Matrix;
import java.util.Optional;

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
  }

  record Broadcast(Order order, Parameters parameters, Optional<Matrix> start) {}

  /** What a site sends to its neighbours: its iterate X, its tracker D and its step length η. */
  record Post(Matrix point, Matrix tracker, double step) {}

  /**
   * What a site tells the centre in each round. All but the first are divided by the number of
   * sites, so that their sums are means.
   *
   * @param objective the site's share of it
   * @param gradient ‖D‖
   * @param disagreement the mean distance from its neighbours' iterates
   * @param infeasibility ‖XᵀX − I‖
   */
  record Measures(double objective, double gradient, double disagreement, double infeasibility) {}

  /** A site's reply to {@link Order#COLLECT}. */
  record Collected(Matrix point) {}

  /** THANOS on the graph that the settings describe. */
  public static Thanos of(FitSettings settings, int sites) {
    return new Thanos(Graph.of(settings.gossip().network(), sites, settings.solving().seed()));
  }

  @Override
  public int[] neighbours(int site) {
    return graph.neighbours(site);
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
