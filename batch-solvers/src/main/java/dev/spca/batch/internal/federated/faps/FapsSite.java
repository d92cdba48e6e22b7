package dev.spca.batch.internal.federated.faps;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.LocalBasis;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import java.util.List;
import java.util.SplittableRandom;

/**
 * One site's FAPS round: it moves its basis X towards the leading subspace of Sᵢ + Λ + ZBZᵀ, and
 * replies with the masked product (XBXᵀ − Λ)Z.
 *
 * <p>The paper's penalty is one number, B = 0.15‖Sᵢ‖·I. That holds back every component of much
 * less variance than the first, and is too weak for a site that is unlike the others. Here a
 * direction of X with variance a gets
 *
 * <pre>0.2·a + 0.35·max(0, a − b) + 2·max(0, b − a),</pre>
 *
 * <p>where b is the site's largest variance outside Z. The first two terms make every component
 * converge alike, on flat spectra and steep ones. The third is the least for which X, solved
 * exactly, is drawn to Z and not away. It is measured outside Z because the X of a site with few
 * rows can swallow them all.
 */
final class FapsSite implements Site {
  private static final double SHARE = 0.2;
  private static final double LEAD = 0.35;
  private static final double RESTRAINT = 2;
  private static final double FLOOR = 1e-10;
  private static final int INNER_STEPS = 8;
  private static final int RIVAL_STEPS = 2;

  /** X lags behind Z, and overshoots with all of Z's momentum. */
  private static final double MOMENTUM_SHARE = 0.5;

  // The paper's rule (25): the penalty grows whenever X has come no closer to Z for some rounds.
  private static final int REVIEW_EVERY = 5;
  private static final double LEAST_PROGRESS = 1.01;
  private static final double GROWTH = 1.1;
  private static final double MAX_BOOST = 100;

  private final LocalCovariance covariance;
  private Matrix basis = Matrix.zeros(0, 0);
  private Matrix previous = basis;

  /** The direction of largest variance outside Z, as far as power iteration has found it. */
  private Matrix rival;

  private double boost = 1;
  private double reviewedDistance = Double.MAX_VALUE;
  private int rounds;

  FapsSite(LocalCovariance covariance, long seed) {
    this.covariance = covariance;
    rival = Matrix.gaussian(covariance.size(), 1, new SplittableRandom(seed)).unitColumns();
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    if (Vectors.max(covariance.diagonal()) == 0) {
      return Reply.NONE;
    }
    PowerCentre.Broadcast request = broadcast.as(PowerCentre.Broadcast.class);
    Matrix consensus = request.consensus();
    Matrix from =
        rounds++ == 0
            ? consensus
            : Stiefel.extrapolate(basis, previous, MOMENTUM_SHARE * request.momentum());
    previous = rounds == 1 ? consensus : basis;
    double rivalVariance = followRival(consensus);
    LocalBasis local = improve(LocalBasis.at(from, covariance), consensus, rivalVariance);
    basis = local.basis();
    PowerCentre.Product reply =
        new PowerCentre.Product(
            local.masked(penalty(local, rivalVariance), consensus),
            consensus.dot(covariance.times(consensus)));
    if (rounds % REVIEW_EVERY == 0) {
      double distance = local.distance(consensus);
      if (distance > FLOOR && reviewedDistance <= LEAST_PROGRESS * distance) {
        boost = Math.min(MAX_BOOST, GROWTH * boost);
      }
      reviewedDistance = distance;
    }
    return Reply.of(reply);
  }

  /** Subspace iteration on Sᵢ + Λ + ZBZᵀ, with B turned from X's coordinates into Z's. */
  private LocalBasis improve(LocalBasis from, Matrix consensus, double rivalVariance) {
    Matrix turn = Lapack.polar(from.basis().transposeTimes(consensus));
    Matrix weighted =
        consensus.times(turn.transposeTimes(penalty(from, rivalVariance).times(turn)));
    Matrix current = from.basis();
    for (int step = 0; step < INNER_STEPS; step++) {
      current =
          Lapack.orthonormalize(
              (step == 0 ? from.image() : covariance.times(current))
                  .plus(from.multiplierTimes(current))
                  .plus(weighted.times(consensus.transposeTimes(current))));
    }
    return LocalBasis.at(current, covariance);
  }

  private Matrix penalty(LocalBasis local, double rivalVariance) {
    Eigenpairs axes = Lapack.eigen(local.projected());
    double floor = FLOOR * axes.values()[0];
    return axes.compose(
        variance ->
            boost
                * (SHARE * Math.max(variance, floor)
                    + LEAD * Math.max(0, variance - rivalVariance)
                    + RESTRAINT * Math.max(0, rivalVariance - variance)));
  }

  private double followRival(Matrix inside) {
    double variance = 0;
    for (int step = 0; step < RIVAL_STEPS; step++) {
      Matrix image = Subspaces.outside(covariance.times(Subspaces.outside(rival, inside)), inside);
      variance = image.norm();
      rival = variance > 0 ? image.unitColumns() : rival;
    }
    return variance;
  }

  private record State(
      Matrix basis,
      Matrix previous,
      Matrix rival,
      double boost,
      double reviewedDistance,
      int rounds) {}

  @Override
  public Message save() {
    return Message.of(new State(basis, previous, rival, boost, reviewedDistance, rounds));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    basis = state.basis();
    previous = state.previous();
    rival = state.rival();
    boost = state.boost();
    reviewedDistance = state.reviewedDistance();
    rounds = state.rounds();
  }
}
