package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.faps.PowerCentre;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Matrix;

/** Subspace iteration, in which each site sends SᵢZ. */
final class PlainPower implements Iteration {
  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new PowerCentre(PowerCentre.Plan.exact(problem, 0), start);
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return (broadcast, inbox) -> {
      Matrix z = broadcast.as(PowerCentre.Broadcast.class).consensus();
      Matrix product = data.times(z);
      return Site.Reply.of(new PowerCentre.Product(product, z.dot(product)));
    };
  }
}
