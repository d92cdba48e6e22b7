package dev.spca.core.internal.online;

import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.state.StateReader;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The large part of a stream's state. It is touched once a mini-batch; the {@link RowProcessor} in
 * front of it sees every row. Savepoints name this class.
 */
public abstract sealed class Learner permits ExactLearner, WideLearner {
  /** A model whose detector has no limits yet, and how the learner has done. */
  record Fit(
      SparseModel model,
      Matrix loadings,
      double weight,
      double meanLoss,
      double meanRegret,
      OptionalDouble meanReferenceRegret) {}

  /**
   * Fits a model to the rows so far and uses it from now on; empty while no feature varies.
   *
   * @param features the stream's, unless it is wide
   * @param before the model in use
   * @param mayFollow whether it is enough to refine its loadings, if they still serve
   */
  abstract Optional<Fit> fit(
      Settings settings,
      List<String> features,
      long rows,
      @Nullable SparseModel before,
      boolean mayFollow,
      @Nullable Matrix reference);

  /** The model in use as that of so many rows, if too little has changed since its fit. */
  abstract Optional<Fit> repeat(
      SparseModel model, Settings settings, long rows, @Nullable Matrix reference);

  abstract long wildValues();

  /**
   * A copy that shares what it can. It can learn rows once, and is valid until this one changes.
   */
  abstract Learner borrow();

  /** The same moments, without all that earlier solves have left. */
  abstract Learner withNewSolver(Settings settings);

  /** Roughly the heap that this takes. */
  public abstract long bytes();

  public abstract Learner copy();

  public abstract byte[] toBytes();

  public static Learner fromBytes(byte[] bytes) {
    StateReader in = new StateReader(bytes);
    Optional<Learner> wide = in.optionalSection(WideLearner.SECTION, WideLearner::readFrom);
    Learner learner = wide.orElseGet(() -> ExactLearner.readFrom(in));
    in.requireEnd();
    return learner;
  }

  /** A model under a new count of rows, with no solve behind it. */
  static SparseModel repeated(SparseModel model, long rows) {
    SolverReport solver = model.solver();
    return ModelBuilder.from(model)
        .rows(rows)
        .solver(new SolverReport(solver.status(), solver.objective(), solver.gap(), 0, 0))
        .build();
  }
}
