package dev.spca.batch.internal.pooled;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.data.PairwiseSums;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Merge;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Resumable;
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
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One all-reduce of the sites' covariances, and then a method that runs at the centre. With fewer
 * rows than features in all, the sites send thin factors in place of triangles.
 */
public final class Pooled implements Solver {
  /** A method that has the whole covariance at hand. */
  @FunctionalInterface
  public interface Method {
    Run start(Problem problem, Pool pool);
  }

  /** A method at work. Its steps are short, so that checkpoints and a stop can come in between. */
  @FunctionalInterface
  public interface Run extends Resumable {
    /** Takes a step, and gives the solution if that was the last. */
    Optional<Solution> step(Consumer<Round> progress);
  }

  /**
   * A site's Gram matrix, as its packed upper triangle; with gaps, {@link PairwiseSums#unpaired}
   * too.
   */
  record Triangle(double[] entries, Optional<Matrix> unpaired) {
    static Triangle of(LocalCovariance data) {
      return data.pairwiseSums()
          .map(sums -> new Triangle(sums.gram().data(), Optional.of(sums.unpaired())))
          .orElseGet(() -> new Triangle(data.gram().data(), Optional.empty()));
    }

    /** The covariance that the sum of all sites' triangles gives. */
    PackedSymmetric covariance(Problem problem) {
      PackedSymmetric gram = new PackedSymmetric(problem.features(), entries);
      return unpaired
          .map(sums -> new PairwiseSums(gram, problem.scaling().gappy(), sums).covariance())
          .orElse(gram);
    }
  }

  /** A site's Gram matrix as FFᵀ. The sites' factors, side by side, are a factor of their sum. */
  record Factor(@Merge(Merge.Rule.SIDE_BY_SIDE) Matrix columns) {}

  private record Idle(boolean idle) {}

  /** Asks the sites for their covariances. */
  static final Message GATHER = Message.EMPTY;

  /**
   * The broadcast of a round that only gives the centre its next step, and to which the sites say
   * nothing.
   */
  static final Message IDLE = Message.of(new Idle(true));

  /** A site's rows are multiplied in one native buffer, which must stay below 2 GiB. */
  private static final long MAX_FACTOR_NUMBERS = 210_000_000;

  private final Method method;
  private final boolean countsComponents;

  public Pooled(Method method) {
    this(method, false);
  }

  /** With {@code countsComponents}, the method is asked for as many as stand out from noise. */
  public Pooled(Method method, boolean countsComponents) {
    this.method = method;
    this.countsComponents = countsComponents;
  }

  static boolean factored(Problem problem) {
    return problem.rows() < problem.features()
        && problem.scaling().gappy().length == 0
        && problem.settings().input().covarianceRows() == null;
  }

  @Override
  public boolean gathersCovariance() {
    return true;
  }

  @Override
  public boolean needsSites(Message broadcast) {
    return broadcast.isEmpty();
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    return (broadcast, inbox) -> {
      if (data.rows() == 0 || !needsSites(broadcast)) {
        return Site.Reply.NONE;
      }
      return Site.Reply.of(factored(problem) ? new Factor(axes(data)) : Triangle.of(data));
    };
  }

  /** The factor with orthogonal columns, which tells what the Gram matrix does and no more. */
  private static Matrix axes(LocalCovariance data) {
    if (data.rows() * data.size() > MAX_FACTOR_NUMBERS) {
      throw new InvalidInputException(
          "a site has %,d rows of %,d features, but can send at most %,d such rows; share them among more sites, or use faps or dssal1"
              .formatted(data.rows(), data.size(), MAX_FACTOR_NUMBERS / data.size()));
    }
    Matrix rows = data.factor();
    return Arrangement.positive(rows.times(Lapack.eigen(rows.transposeTimes(rows)).vectors()));
  }

  @Override
  public Centre<Solution> centre(Problem problem) {
    return new PooledCentre(problem, method, countsComponents);
  }
}
