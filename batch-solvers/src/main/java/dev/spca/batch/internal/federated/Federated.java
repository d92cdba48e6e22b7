package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.MessageWriter;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Residuals;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Solver;
import java.util.List;

/**
 * Runs iterations one after another: the first from a random basis, and each later one from the
 * principal axes of the subspace that the one before it found. Two closing rounds then give what a
 * model needs to know of S, which the centre never sees.
 */
public final class Federated implements Solver {
  enum Stage {
    /** A round of the current iteration. */
    ITERATE,
    /** The sites send ZᵀSᵢZ. */
    AXES,
    /** The sites send their {@link Residuals}. */
    RESIDUALS
  }

  private final List<Iteration> iterations;

  public Federated(Iteration... iterations) {
    this.iterations = List.of(iterations);
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return new FederatedSite(
        iterations.stream().map(each -> each.site(problem, index, data)).toList(), data);
  }

  @Override
  public Centre<Solution> centre(Problem problem) {
    return new FederatedCentre(problem, iterations);
  }

  private static final class FederatedSite implements Site {
    private final List<Site> steps;
    private final LocalCovariance data;
    private int current;

    FederatedSite(List<Site> steps, LocalCovariance data) {
      this.steps = steps;
      this.data = data;
    }

    @Override
    public Reply step(Message broadcast, List<Message> inbox) {
      MessageReader in = broadcast.reader();
      Stage stage = in.choice(Stage.class);
      if (stage == Stage.ITERATE) {
        current = in.integer();
        return steps.get(current).step(in.message(), inbox);
      }
      Residuals found = Residuals.of(data, data.diagonal(), in.matrix());
      MessageWriter reply = Message.writer().matrix(found.projected());
      return Reply.of((stage == Stage.AXES ? reply : reply.numbers(found.variances())).finish());
    }

    @Override
    public Message save() {
      return Message.writer().count(current).message(steps.get(current).save()).finish();
    }

    @Override
    public void restore(Message state) {
      MessageReader in = state.reader();
      current = in.integer();
      steps.get(current).restore(in.message());
    }
  }
}
