package dev.spca.core.internal.online;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.VarianceTarget;
import dev.spca.core.internal.scoring.AlarmRule;
import java.io.Serializable;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Everything that decides what a learner makes of its rows. {@link
 * dev.spca.core.OnlineSparsePca.Builder} describes each setting; the messages here use the flags'
 * names.
 */
public record Settings(
    Shape shape, Sparsity sparsity, Schedule schedule, Solving solving, Alarms alarms)
    implements Serializable {

  /** What stored state depends on, and what therefore cannot change on resuming. */
  public record Shape(
      OnlineAlgorithm algorithm, int components, boolean center, boolean standardize)
      implements Serializable {
    public Shape {
      require(components >= 1, "components must be at least 1, not " + components);
    }
  }

  /** A null lambda or keepVariance is automatic. */
  public record Sparsity(
      @Nullable Double lambda, int maxFeatures, boolean refine, @Nullable Double keepVariance)
      implements Serializable {
    public Sparsity {
      require(
          lambda == null || (lambda >= 0 && Double.isFinite(lambda)),
          "lambda must be auto, or a number from 0 up, not " + lambda);
      require(maxFeatures >= 1, "max-features must be at least 1, not " + maxFeatures);
      VarianceTarget.validate(keepVariance);
    }

    /** For a covariance that is divided by {@code unit}. */
    LoadingsSearch.Recipe recipe(double unit) {
      return new LoadingsSearch.Recipe(
          lambda == null ? OptionalDouble.empty() : OptionalDouble.of(lambda / unit),
          refine,
          maxFeatures,
          keepVariance);
    }
  }

  /** An infinite half-life forgets nothing. */
  public record Schedule(double halfLife, int batchSize, long emitEvery) implements Serializable {
    public Schedule {
      require(halfLife >= 10, "half-life must be at least 10 rows, not " + halfLife);
      require(
          batchSize >= 1 && batchSize <= 4096,
          "batch-size must be from 1 to 4096, not " + batchSize);
      require(emitEvery >= 1, "emit-every must be at least 1, not " + emitEvery);
    }
  }

  public record Solving(double rNormWeight, double tolerance, int maxIterations, int workingSet)
      implements Serializable {
    public Solving {
      require(
          rNormWeight >= 0 && Double.isFinite(rNormWeight),
          "r-norm-weight must be a number from 0 up, not " + rNormWeight);
      require(
          tolerance >= 1e-10 && tolerance < 1,
          "tolerance must be from 1e-10 to below 1, not " + tolerance);
      require(maxIterations >= 1, "max-iterations must be at least 1, not " + maxIterations);
      require(workingSet >= 1, "working-set must be at least 1, not " + workingSet);
    }

    GradFps.Limits limits() {
      return new GradFps.Limits(tolerance, maxIterations, workingSet, maxIterations);
    }
  }

  public record Alarms(double rate, int after, boolean skipAlarmed, boolean keepWild)
      implements Serializable {
    public Alarms {
      AlarmRule.validate(rate, after);
    }
  }

  public static final int BATCH_SIZE = 64;
  public static final long EMIT_EVERY = 1000;
  public static final double R_NORM_WEIGHT = 0.1;
  public static final double TOLERANCE = 1e-4;
  public static final int MAX_ITERATIONS = 200;
  public static final int WORKING_SET = 400;
  public static final double ALARM_RATE = 0.01;

  /** The first model of a young stream; then one each time its rows have doubled. */
  private static final long FIRST_MODEL = 32;

  /** An estimate that no other may follow gets this many times the iterations of a due one. */
  private static final int LAST_EFFORT = 5;

  /** The fewest rows that give a model. */
  public int fewestRows() {
    return Math.max(10, 2 * shape.components());
  }

  /** The next row count after {@code rows} at which a model is due. */
  long nextModel(long rows) {
    long from = Math.max(rows, fewestRows() - 1);
    long regular = (from / schedule.emitEvery() + 1) * schedule.emitEvery();
    long early = Math.max(FIRST_MODEL, 2 * Long.highestOneBit(from));
    return early < schedule.emitEvery() ? early : regular;
  }

  /**
   * These settings for the model that is due at so many rows. An early model is soon replaced, so
   * its solve stops short; most of all with fewer rows than features, when the problem is mostly
   * noise.
   */
  Settings whenDue(long rows, int features) {
    if (rows >= schedule.emitEvery()) {
      return this;
    }
    long most = Math.min(solving.maxIterations(), MAX_ITERATIONS / 2);
    return withIterations(rows < features ? Math.min(most, rows / 2) : most);
  }

  /** These settings for an estimate at the end of the rows, or in a pause. */
  Settings whenIdle() {
    return withIterations((long) LAST_EFFORT * solving.maxIterations());
  }

  private Settings withIterations(long count) {
    int iterations = (int) Math.min(Integer.MAX_VALUE, count);
    return new Settings(
        shape,
        sparsity,
        schedule,
        new Solving(solving.rNormWeight(), solving.tolerance(), iterations, solving.workingSet()),
        alarms);
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new InvalidInputException(message);
    }
  }
}
