package dev.spca.benchmarks.batch;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.federated.faps.PowerCentre;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;

/**
 * LocalPower (Li, Wang, Chen and Zhang): each site takes some steps of subspace iteration on its
 * own, half as many in each round. With one step it is plain subspace iteration.
 */
record LocalPower(int firstSteps) implements Iteration {
  static final LocalPower SUBSPACE_ITERATION = new LocalPower(1);
  static final LocalPower USUAL = new LocalPower(8);

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new Site() {
      private int steps = firstSteps;

      @Override
      public Reply step(Message broadcast, List<Message> inbox) {
        Matrix consensus = broadcast.as(PowerCentre.Broadcast.class).consensus();
        Matrix image = data.times(consensus);
        double variance = consensus.dot(image);
        for (int k = 1; k < steps; k++) {
          image = data.times(Stiefel.aligned(Lapack.orthonormalize(image), consensus));
        }
        steps = Math.max(1, steps / 2);
        return Reply.of(new PowerCentre.Product(image, variance));
      }
    };
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new PowerCentre(PowerCentre.Plan.exact(problem, 0), start);
  }

  @Override
  public double objective(double variance, End end) {
    return variance;
  }
}
