package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;

/** FAPS (Wang, Liu and Zhang): max tr(ZᵀSZ) by consensus on the subspace. */
public final class Faps implements Iteration {
  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new FapsSite(data);
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return new PowerCentre(problem, start);
  }

  @Override
  public double objective(double variance, End end) {
    return variance;
  }

  private static final class FapsSite implements Site {
    private final LocalCovariance covariance;
    private Matrix basis = Matrix.zeros(0, 0);
    private double penalty;

    FapsSite(LocalCovariance covariance) {
      this.covariance = covariance;
    }

    @Override
    public Reply step(Message broadcast, List<Message> inbox) {
      Matrix consensus = broadcast.reader().matrix();
      if (basis.rows() == 0) {
        basis = consensus;
        penalty = 0.15 * Lanczos.leading(covariance, 1, consensus, 1e-3).pairs().values()[0];
      }
      LocalBasis local = LocalBasis.at(basis, covariance);
      for (int step = 0; step < 8; step++) {
        basis =
            Lapack.orthonormalize(
                covariance
                    .times(basis)
                    .plus(local.multiplierTimes(basis))
                    .plus(penalty, consensus.times(consensus.transposeTimes(basis))));
      }
      return Reply.of(
          Message.writer()
              .matrix(LocalBasis.at(basis, covariance).masked(penalty, consensus))
              .number(consensus.dot(covariance.times(consensus)))
              .finish());
    }

    @Override
    public Message save() {
      return Message.writer().matrix(basis).number(penalty).finish();
    }

    @Override
    public void restore(Message state) {
      MessageReader in = state.reader();
      basis = in.matrix();
      penalty = in.number();
    }
  }
}
