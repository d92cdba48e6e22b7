package dev.spca.batch.internal.pooled;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.core.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The centre of {@link Pooled}. The covariance may take gigabytes, so it is not part of the saved
 * state: a restored centre gathers it again, and the sites' sum has the same bits.
 */
final class PooledCentre implements Centre<Solution> {

  private final Problem problem;
  private final Pooled.Method method;
  private final boolean countsComponents;
  private @Nullable Pool pool;
  private Pooled.@Nullable Run run;

  /** The run's state, from a restore until there is a pool to run on. */
  private Message restored = Message.EMPTY;

  PooledCentre(Problem problem, Pooled.Method method, boolean countsComponents) {
    this.problem = problem;
    this.countsComponents = countsComponents;
    this.method = method;
  }

  @Override
  public Message start() {
    long size = problem.features();
    if (size * (Pooled.factored(problem) ? problem.rows() : (size + 1) / 2) > Message.MAX_NUMBERS) {
      throw new InvalidInputException(
          "the covariance of %,d rows of %,d features is over 2 GiB, too large to gather; use fewer columns, or faps or dssal1, which leave it at the sites"
              .formatted(problem.rows(), size));
    }
    return Pooled.GATHER;
  }

  @Override
  public Outcome<Solution> step(Message sum) {
    if (run == null) {
      if (sum.isEmpty()) {
        return Outcome.next(Pooled.GATHER);
      }

      pool =
          Pooled.factored(problem)
              ? new Pool(problem, sum.as(Pooled.Factor.class).columns())
              : new Pool(problem, sum.as(Pooled.Triangle.class).covariance(problem));
      run = method.start(countsComponents ? pool.countComponents() : problem, pool);
      if (!restored.isEmpty()) {
        run.restore(restored);
        restored = Message.EMPTY;
      }
    }
    List<Round> progress = new ArrayList<>();
    Pooled.Run running = run;
    Optional<Solution> solution =
        requireNonNull(pool).whileConstant(() -> running.step(progress::add));
    if (solution.isEmpty()) {
      return new Outcome.Next<>(Pooled.IDLE, progress);
    }
    close();
    return new Outcome.Done<>(solution.get(), progress);
  }

  @Override
  public Message save() {
    return run == null ? restored : run.save();
  }

  @Override
  public void restore(Message state) {
    restored = state;
  }

  @Override
  public void close() {
    if (pool != null) {
      pool.close();
    }
    pool = null;
    run = null;
  }
}
