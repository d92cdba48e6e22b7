package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Thanos.Order;
import dev.spca.batch.internal.federated.Thanos.Parameters;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * Algorithm 1 of THANOS at one site. It posts {@code X · D · η} to its neighbours, and tells the
 * centre four numbers: its share of the objective, ‖D‖, its distance from its neighbours, and ‖XᵀX
 * − I‖.
 */
final class ThanosSite implements Site {
  /** β, the pull towards orthonormal columns. */
  private static final double FEASIBILITY_WEIGHT = 1;

  private static final double SHORTEST_SHARE = 0.2;

  private final LocalCovariance covariance;
  private final SparseNorm norm;
  private final int sites;
  private final double[] weights;

  /** X, the local direction H, and D, which tracks the mean of all sites' directions. */
  private Matrix point = Matrix.zeros(0, 0);

  private Matrix direction = point;
  private Matrix tracker = point;
  private double step;

  ThanosSite(LocalCovariance covariance, SparseNorm norm, int sites, double[] weights) {
    this.covariance = covariance;
    this.norm = norm;
    this.sites = sites;
    this.weights = weights;
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    MessageReader in = broadcast.reader();
    return switch (in.choice(Order.class)) {
      case BEGIN -> begin(Parameters.readFrom(in), in.matrix());
      case STEP -> mix(Parameters.readFrom(in), inbox);
      case COLLECT -> Reply.of(Message.writer().matrix(point).finish());
    };
  }

  private Reply begin(Parameters parameters, Matrix start) {
    point = start;
    Matrix image = covariance.times(point);
    direction = direction(parameters, image);
    tracker = direction;
    step = SHORTEST_SHARE * parameters.longestStep();
    return reply(parameters, image, 0);
  }

  /** Equations 5 to 7: X ← Σ w(X − ηD), then D ← Σ wD + H(new X) − H(old X). */
  private Reply mix(Parameters parameters, List<Message> inbox) {
    double own = 1 - Vectors.sum(weights);
    Matrix mixedPoint = point.plus(-step, tracker).times(own);
    Matrix mixedTracker = tracker.times(own);
    double distance = 0;
    for (int k = 0; k < weights.length; k++) {
      MessageReader post = inbox.get(k).reader();
      Matrix theirPoint = post.matrix();
      Matrix theirTracker = post.matrix();
      mixedPoint = mixedPoint.plus(weights[k], theirPoint.plus(-post.number(), theirTracker));
      mixedTracker = mixedTracker.plus(weights[k], theirTracker);
      distance += theirPoint.minus(point).norm() / weights.length;
    }
    Matrix moved = mixedPoint.minus(point);
    point = mixedPoint;
    Matrix image = covariance.times(point);
    Matrix nextDirection = direction(parameters, image);
    Matrix nextTracker = mixedTracker.plus(nextDirection.minus(direction));
    step = barzilaiBorwein(moved, nextTracker.minus(tracker), parameters.longestStep());
    direction = nextDirection;
    tracker = nextTracker;
    return reply(parameters, image, distance);
  }

  /** H = βX(XᵀX − I) + ½G(3I − XᵀX) − X·sym(XᵀG), for the gradient G of the smoothed term. */
  private Matrix direction(Parameters parameters, Matrix image) {
    Matrix gradient =
        point
            .minus(norm.prox(point, parameters.threshold()))
            .times(1 / parameters.smoothing())
            .plus(-sites / parameters.curvature(), image);
    Matrix skew = Stiefel.skew(point);
    return Stiefel.tangent(point, gradient)
        .plus(point.times(FEASIBILITY_WEIGHT).plus(-0.5, gradient).times(skew));
  }

  private static double barzilaiBorwein(Matrix moved, Matrix turned, double longest) {
    double squared = turned.dot(turned);
    double step = squared > 0 ? Math.abs(moved.dot(turned)) / squared : longest;
    return Math.max(SHORTEST_SHARE * longest, Math.min(longest, step));
  }

  private Reply reply(Parameters parameters, Matrix image, double distance) {
    return new Reply(
        Message.writer()
            .number(parameters.lambda() * norm.of(point) / sites - point.dot(image) / 2)
            .number(tracker.norm() / sites)
            .number(distance / sites)
            .number(Stiefel.skew(point).norm() / sites)
            .finish(),
        Optional.of(Message.writer().matrix(point).matrix(tracker).number(step).finish()));
  }

  @Override
  public Message save() {
    return Message.writer().matrix(point).matrix(direction).matrix(tracker).number(step).finish();
  }

  @Override
  public void restore(Message state) {
    MessageReader in = state.reader();
    point = in.matrix();
    direction = in.matrix();
    tracker = in.matrix();
    step = in.number();
  }
}
