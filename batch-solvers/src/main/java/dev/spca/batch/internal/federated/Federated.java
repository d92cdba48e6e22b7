package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Residuals;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.Optional;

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

  /** A broadcast. It has a step for {@link Stage#ITERATE}, and a basis for the other stages. */
  record Request(Stage stage, Optional<Step> step, Optional<Matrix> basis) {}

  /** The broadcast or the saved site of one of the iterations, which are counted from 0. */
  record Step(int iteration, Message content) {}

  /** A site's reply to {@link Stage#AXES}. */
  record Projected(Matrix covariance) {}

  private final List<Iteration> iterations;

  public Federated(Iteration... iterations) {
    this.iterations = List.of(iterations);
  }

  @Override
  public boolean gathersCovariance() {
    return false;
  }

  @Override
  public int[] neighbours(int site) {
    return iterations.get(iterations.size() - 1).neighbours(site);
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
      Request request = broadcast.as(Request.class);
      if (request.stage() == Stage.ITERATE) {
        Step step = request.step().orElseThrow();
        current = step.iteration();
        return steps.get(current).step(step.content(), inbox);
      }
      Residuals found = Residuals.of(data, data.diagonal(), request.basis().orElseThrow());
      return Reply.of(request.stage() == Stage.AXES ? new Projected(found.projected()) : found);
    }

    @Override
    public Message save() {
      return Message.of(new Step(current, steps.get(current).save()));
    }

    @Override
    public void restore(Message state) {
      Step saved = state.as(Step.class);
      current = saved.iteration();
      steps.get(current).restore(saved.content());
    }
  }
}
