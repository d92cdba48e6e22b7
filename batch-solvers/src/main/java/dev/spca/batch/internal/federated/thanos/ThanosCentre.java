package dev.spca.batch.internal.federated.thanos;

import dev.spca.batch.internal.federated.Iteration.End;
import dev.spca.batch.internal.federated.Iteration.Start;
import dev.spca.batch.internal.federated.SparseStart;
import dev.spca.batch.internal.federated.StallDetector;
import dev.spca.batch.internal.federated.thanos.Thanos.Order;
import dev.spca.batch.internal.federated.thanos.Thanos.Parameters;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Steers THANOS: it sets the smoothing and a bound on the sites' steps, decides when to stop, and
 * then collects the mean of their iterates.
 *
 * <p>How long a step the sites can bear depends on the graph and on how unlike they are, which no
 * one knows beforehand. The bound is halved when they go in circles and recovers while they agree;
 * if they diverge they begin again with a lower one.
 */
final class ThanosCentre implements Centre<End> {
  private static final double TOLERANCE = 1e-4;
  private static final int MAX_ROUNDS = 20_000;
  private static final double LONGEST_STEP = 3;
  private static final int WINDOW = 100;
  private static final double AGREED = 0.1;
  private static final double RECOVERY = 1.002;

  /** Sites whose iterates are this far from orthonormal will not come back. */
  private static final double DIVERGED = 2;

  private final Problem problem;
  private final Start start;
  private final SparseNorm norm;
  private final double lambda;
  private final double curvature;
  private StallDetector stalls = new StallDetector(WINDOW);
  private Order order = Order.BEGIN;
  private double caution = 1;
  private boolean converged;
  private int steps;
  private int rounds;

  ThanosCentre(Problem problem, Start start, SparseNorm norm) {
    this.problem = problem;
    this.start = start;
    this.norm = norm;
    lambda = SparseStart.lambda(problem, start, norm);
    curvature = start.variances()[0] + lambda * SparseStart.densest(SparseStart.basis(start));
    rounds = start.rounds();
  }

  @Override
  public Message start() {
    return ask(Order.BEGIN);
  }

  private Message ask(Order next) {
    order = next;
    Optional<Matrix> first =
        next == Order.BEGIN ? Optional.of(SparseStart.basis(start)) : Optional.empty();
    return Message.of(new Thanos.Broadcast(next, parameters(), first));
  }

  private Parameters parameters() {
    Double fixed = problem.settings().gossip().smoothing();
    double smoothing = fixed != null ? fixed : Math.pow(steps + 1, -1.0 / 3);
    double stiffness = 1 + 1 / smoothing;
    return new Parameters(lambda, curvature, smoothing, caution * LONGEST_STEP / stiffness);
  }

  @Override
  public Outcome<End> step(Message sum) {

    if (order == Order.COLLECT) {
      return Outcome.done(publish(sum.as(Thanos.Collected.class).point()));
    }
    Thanos.Measures measures = sum.as(Thanos.Measures.class);
    double objective = measures.objective();
    double gradient = measures.gradient();
    double disagreement = measures.disagreement();
    double infeasibility = measures.infeasibility();
    double residual = Math.max(gradient, Math.max(disagreement, infeasibility));
    Round progress =
        Round.of(++rounds, problem.unit() * objective, residual)
            .withConsensusError(disagreement)
            .withFeasibility(infeasibility);
    if (!(infeasibility < DIVERGED * problem.components())) {
      caution /= 4;
      steps = 0;
      stalls = new StallDetector(WINDOW);
      return Outcome.next(start(), progress);
    }
    FitSettings.Solving solving = problem.settings().solving();
    converged = residual <= solving.toleranceOr(TOLERANCE);
    if (converged || rounds >= solving.maxRoundsOr(MAX_ROUNDS)) {
      return Outcome.next(ask(Order.COLLECT), progress);
    }
    steps++;
    // Sites that agree are merely slow, and shorter steps would make them slower.
    boolean agreed = disagreement < AGREED * gradient;
    if (stalls.stalled(objective, residual) && !agreed) {
      caution /= 2;
    } else if (agreed) {
      caution = Math.min(1, caution * RECOVERY);
    }
    return Outcome.next(ask(Order.STEP), progress);
  }

  /** The smoothed iterate has no exact zeros; its proximal point has. */
  private End publish(Matrix sum) {
    Matrix mean = Lapack.polar(sum);
    // A component keeps its largest entry, however large a fixed smoothing is.
    double largest =
        IntStream.range(0, mean.columns())
            .mapToDouble(k -> Vectors.max(mean.selectColumns(k).map(Math::abs).data()))
            .min()
            .orElseThrow();
    Matrix sparse =
        Stiefel.withZerosOf(norm.prox(mean, Math.min(parameters().threshold(), largest / 2)));
    return new End(sparse, lambda, lambda * norm.of(sparse), converged, rounds);
  }

  private record State(
      Order order, double caution, boolean converged, int steps, int rounds, Message stalls) {}

  @Override
  public Message save() {
    return Message.of(new State(order, caution, converged, steps, rounds, stalls.save()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    order = state.order();
    caution = state.caution();
    converged = state.converged();
    steps = state.steps();
    rounds = state.rounds();
    stalls.restore(state.stalls());
  }
}
