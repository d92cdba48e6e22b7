package dev.spca.batch.internal.federated.thanos;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.thanos.Thanos.Parameters;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * Algorithm 1 of THANOS at one site. It sends a {@link Thanos.Post} to its neighbours, and only its
 * {@link Thanos.Measures} to the centre.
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
    Thanos.Broadcast request = broadcast.as(Thanos.Broadcast.class);
    return switch (request.order()) {
      case BEGIN -> begin(request.parameters(), request.start().orElseThrow());
      case STEP -> mix(request.parameters(), inbox);
      case COLLECT -> Reply.of(new Thanos.Collected(point));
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
      Thanos.Post post = inbox.get(k).as(Thanos.Post.class);
      mixedPoint = mixedPoint.plus(weights[k], post.point().plus(-post.step(), post.tracker()));
      mixedTracker = mixedTracker.plus(weights[k], post.tracker());
      distance += post.point().minus(point).norm() / weights.length;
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
        Message.of(
            new Thanos.Measures(
                parameters.lambda() * norm.of(point) / sites - point.dot(image) / 2,
                tracker.norm() / sites,
                distance / sites,
                Stiefel.skew(point).norm() / sites)),
        Optional.of(Message.of(new Thanos.Post(point, tracker, step))));
  }

  private record State(Matrix point, Matrix direction, Matrix tracker, double step) {}

  @Override
  public Message save() {
    return Message.of(new State(point, direction, tracker, step));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    point = state.point();
    direction = state.direction();
    tracker = state.tracker();
    step = state.step();
  }
}
