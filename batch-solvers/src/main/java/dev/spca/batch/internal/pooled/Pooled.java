package dev.spca.batch.internal.pooled;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.MessageWriter;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.Arrangement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One all-reduce of the sites' covariances, and then a method that runs at the centre. With fewer
 * rows than features in all, the sites send thin factors in place of triangles.
 */
public final class Pooled implements Solver {
  /** A method that has the whole covariance at hand. */
  @FunctionalInterface
  public interface Method {
    Solution solve(Problem problem, Pool pool, Consumer<Round> progress);
  }

  /** The most numbers that fit in a message of 2 GiB. */
  private static final long MAX_NUMBERS = 260_000_000;

  private final Method method;

  public Pooled(Method method) {
    this.method = method;
  }

  private static boolean factored(Problem problem) {
    return problem.rows() < problem.features()
        && problem.settings().input().covarianceRows() == null;
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return (broadcast, inbox) -> {
      if (data.rows() == 0) {
        return Site.Reply.of(Message.EMPTY);
      }
      MessageWriter reply = Message.writer();
      return Site.Reply.of(
          (factored(problem)
                  ? reply.columns(axes(data.factor()))
                  : reply.numbers(data.gram().data()))
              .finish());
    };
  }

  /** The factor with orthogonal columns, which tells what the Gram matrix does and no more. */
  private static Matrix axes(Matrix rows) {
    return Arrangement.positive(rows.times(Lapack.eigen(rows.transposeTimes(rows)).vectors()));
  }

  @Override
  public Centre<Solution> centre(Problem problem) {
    return new Centre<>() {
      @Override
      public Message start() {
        long size = problem.features();
        if (size * (factored(problem) ? problem.rows() : (size + 1) / 2) > MAX_NUMBERS) {
          throw new InvalidInputException(
              "the covariance of %,d rows of %,d features is over 2 GiB, too large to gather; use fewer columns, or faps or dssal1, which leave it at the sites"
                  .formatted(problem.rows(), size));
        }
        return Message.EMPTY;
      }

      @Override
      public Outcome<Solution> step(Message sum) {
        MessageReader in = sum.reader();
        List<Round> progress = new ArrayList<>();
        try (Pool pool =
            factored(problem)
                ? new Pool(problem, in.columns())
                : new Pool(problem, new PackedSymmetric(problem.features(), in.numbers()))) {
          return new Outcome.Done<>(method.solve(problem, pool, progress::add), progress);
        }
      }
    };
  }
}
