package dev.spca.core;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.NdArrays;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.online.Estimate;
import dev.spca.core.internal.online.HeapContext;
import dev.spca.core.internal.online.LearnerSetup;
import dev.spca.core.internal.online.LearningFailedException;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.SavedFile;
import dev.spca.core.internal.online.SavedLearner;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.online.Verdict;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Sparse PCA of a stream of rows, in memory that does not grow with them.
 *
 * <pre>{@code
 * var learner = OnlineSparsePca.builder().components(3).maxFeatures(10).halfLife(50_000).build();
 * rows.forEach(learner::update);
 * SparseModel model = learner.model();
 * }</pre>
 *
 * <p>For one thread at a time.
 */
public final class OnlineSparsePca {
  private final HeapContext context;
  private Consumer<Incident> listener;
  private @Nullable RowProcessor processor;
  private @Nullable Estimate latest;

  private OnlineSparsePca(
      HeapContext context, @Nullable RowProcessor processor, Consumer<Incident> listener) {
    this.listener = listener;
    this.context = context;
    this.processor = processor;
  }

  public static Builder builder() {
    return new Builder();
  }

  /**
   * A learner that carries on from where {@link #save} left one, with the same settings. It gives
   * what that one would have given. Its listener is not saved: see {@link #onIncident}.
   *
   * @throws InvalidInputException if the file is damaged, or holds something else
   */
  public static OnlineSparsePca load(Path file) throws IOException {
    SavedLearner saved = SavedFile.loadLearner(file);
    OnlineSparsePca learner =
        new OnlineSparsePca(saved.context(), saved.processor(), incident -> {});
    learner.latest = saved.latest();
    return learner;
  }

  /**
   * Writes the settings and all that has been learned to a file. One that exists is replaced at
   * once, or not at all.
   */
  public void save(Path file) throws IOException {
    SavedFile.save(new SavedLearner(context, processor, latest), file);
  }

  /** Hands each incident to this listener from now on, in place of the builder's. */
  public OnlineSparsePca onIncident(Consumer<Incident> listener) {
    this.listener = listener;
    return this;
  }

  /**
   * Learns a row, which is not kept and may be reused.
   *
   * @param row one value for each feature; NaN is missing
   * @throws InvalidInputException if its width is wrong or a value is too large to square; nothing
   *     is learned from it
   * @throws ArithmeticException if the computation fails; the learner takes further rows all the
   *     same
   */
  public void update(double... row) {
    add(Row.of(row), RowProcessor.Scores.NONE);
  }

  /**
   * Learns rows in their order, as if one at a time.
   *
   * @throws InvalidInputException if any row is not valid; then none is learned
   * @throws ArithmeticException if the computation fails, once all the rows have been taken
   */
  public void update(double[][] rows) {
    if (rows.length > 0) {
      Rows.validateAll(rows, columns(rows[0].length));
    }
    ArithmeticException failure = null;
    for (double[] row : rows) {
      try {
        update(row);
      } catch (LearningFailedException e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Learns the rows of a matrix of any order, view or numeric type; a vector is one row. */
  public void update(INDArray rows) {
    update(NdArrays.rows(rows));
  }

  /** Scores a row with the model in use, then learns it as {@link #update(double...)} does. */
  public Score scoreAndUpdate(double... row) {
    return requireNonNull(add(Row.of(row), RowProcessor.Scores.ALL));
  }

  /** The same for a row with a time, which a {@linkplain Builder#season season} needs. */
  public Score scoreAndUpdate(Instant time, double... row) {
    return requireNonNull(add(Row.at(time, row), RowProcessor.Scores.ALL));
  }

  /**
   * Learns a sparse row, in which a name that is absent is 0 and a null is missing. There may be
   * any number of names: the model's features are those that matter most.
   *
   * @throws InvalidInputException if a value is too large to square, or the learner has had dense
   *     rows
   */
  public void update(Map<String, ? extends @Nullable Number> row) {
    add(Row.of(row), RowProcessor.Scores.NONE);
  }

  /** Scores a sparse row with the model in use, then learns it as {@link #update(Map)} does. */
  public Score scoreAndUpdate(Map<String, ? extends @Nullable Number> row) {
    return requireNonNull(add(Row.of(row), RowProcessor.Scores.ALL));
  }

  /** The incident that the latest row is inside, as it stands. */
  public Optional<Incident> openIncident() {
    return processor == null ? Optional.empty() : processor.openIncident();
  }

  /** Whether there are rows enough, and variation enough, for a model. */
  public boolean isReady() {
    return estimate() != null;
  }

  /**
   * The model of every row so far. Asking for it never changes what is learned.
   *
   * @throws IllegalStateException unless {@link #isReady}
   */
  public SparseModel model() {
    return ready().model();
  }

  /**
   * The loss and regret that go with {@link #model}.
   *
   * @throws IllegalStateException unless {@link #isReady}
   */
  public Progress progress() {
    return ready().progress();
  }

  /** The names of a dense row's values. */
  private List<String> columns(int width) {
    if (processor != null && !processor.isWide()) {
      return processor.features();
    }
    return context.columns().isEmpty() ? FeatureNames.positional(width) : context.columns();
  }

  private RowProcessor open(Row row) {
    if (processor != null && (processor.isWide() || !row.sparse())) {
      return processor;
    }
    if (processor != null) {
      throw new InvalidInputException(
          "this learner has fixed features, and takes only arrays of their values");
    }
    Settings settings = context.settings();
    return settings.names().areWide(row.values().length, row.sparse(), Integer.MAX_VALUE)
        ? RowProcessor.wide(row.sparse(), settings)
        : RowProcessor.of(columns(row.values().length), settings);
  }

  private @Nullable Score add(Row given, RowProcessor.Scores wanted) {
    RowProcessor target = open(given);
    int width = given.values().length;
    if (!given.sparse()) {
      Rows.validate(given.values(), columns(width));
    }
    Matrix reference = context.reference(target.features());
    if (reference != null && reference.rows() != width) {
      throw new InvalidInputException(
          "the reference has %d features, and the rows %d".formatted(reference.rows(), width));
    }
    Row row = target.isWide() && !given.sparse() ? given.named(columns(width)) : given;
    processor = target;
    Verdict verdict = target.judge(row, wanted, context.settings().alarms());
    latest = null;
    try {
      Estimate due = target.learn(verdict, context);
      latest = due == null || due.canImprove() ? null : due;
    } finally {
      if (verdict.news().change() != null) {
        listener.accept(verdict.news().change());
      }
    }
    return verdict.score();
  }

  private @Nullable Estimate estimate() {
    if (latest == null && processor != null) {
      latest = processor.provisionalEstimate(context);
    }
    return latest;
  }

  private Estimate ready() {
    Estimate estimate = estimate();
    if (estimate == null) {
      throw new IllegalStateException(
          processor == null ? "no rows yet" : processor.whyNoModel(context.settings()));
    }
    return estimate;
  }

  /** The defaults need no tuning, in any units. */
  public static final class Builder {
    private final OptionValues values = new OptionValues();
    private List<String> features = List.of();
    private @Nullable Matrix reference;
    private @Nullable SparseModel start;
    private @Nullable Consumer<Incident> listener;

    static {
      LearnerSetup.register(
          given ->
              new LearnerSetup(
                  given.values.copy(),
                  given.features,
                  given.reference == null ? new double[0][] : given.reference.toRows(),
                  given.start,
                  given.listener != null));
    }

    private Builder() {}

    /** Online-P by default. */
    public Builder algorithm(OnlineAlgorithm algorithm) {
      return set(Settings.ALGORITHM, algorithm);
    }

    /** How many components to find; 2 by default. */
    public Builder components(int components) {
      return set(ModelOptions.COMPONENTS, components);
    }

    /** Whether to subtract the running mean; on by default. */
    public Builder center(boolean center) {
      return set(ModelOptions.NO_CENTER, !center);
    }

    /** Whether to divide by the running standard deviation, as mixed units need; off by default. */
    public Builder standardize(boolean standardize) {
      return set(ModelOptions.STANDARDIZE, standardize);
    }

    /** The penalty, in units of variance; 0 gives plain PCA. It is automatic by default. */
    public Builder lambda(double lambda) {
      return set(ModelOptions.LAMBDA, List.of(lambda));
    }

    /**
     * Drops weak loadings while the components keep this share of the variance that as many dense
     * ones hold; 1 keeps every significant loading. By default it aims at 0.9 but keeps each
     * loading of at least half its component's largest, unless {@link #lambda}, {@link
     * #maxFeatures} or {@link #refine} sets the sparsity.
     */
    public Builder keepVariance(double share) {
      return set(ModelOptions.KEEP_VARIANCE, share);
    }

    /** The most non-zero loadings in each component; no limit by default. */
    public Builder maxFeatures(int maxFeatures) {
      return set(ModelOptions.MAX_FEATURES, maxFeatures);
    }

    /** Whether to remove the penalty's bias from the loadings; on by default. */
    public Builder refine(boolean refine) {
      return set(ModelOptions.NO_REFINE, !refine);
    }

    /** The rows after which a row's weight has halved. By default nothing is forgotten. */
    public Builder halfLife(double halfLife) {
      return set(Settings.HALF_LIFE, halfLife);
    }

    /**
     * For counts; nothing by default. The model records it, and applies it to the rows that it
     * scores.
     */
    public Builder transform(Transform transform) {
      return set(ModelOptions.TRANSFORM, transform);
    }

    /**
     * How many names have a covariance. By default 1,000 of sparse rows have, and all of dense
     * ones.
     */
    public Builder trackedFeatures(int count) {
      return set(ModelOptions.TRACKED_FEATURES, count);
    }

    /** The rows after which a name that has not come is dropped. By default none is. */
    public Builder retireAfter(long rows) {
      return set(Settings.RETIRE_AFTER, rows);
    }

    /**
     * A day or a week: each row is judged against the same time of earlier ones. None by default.
     */
    public Builder season(Duration period) {
      return set(Settings.SEASON, period);
    }

    /** The rows in a mini-batch; 64 by default, and 1 is the paper's method. */
    public Builder batchSize(int batchSize) {
      return set(Settings.BATCH_SIZE, batchSize);
    }

    /** The rows between renewals of the model that scores rows; 1,000 by default. */
    public Builder solveEvery(long solveEvery) {
      return set(Settings.EMIT_EVERY, solveEvery);
    }

    /**
     * While a stream is steady, a renewal repeats the last model until this share of the rows is
     * new; 0.03 by default. {@link OnlineSparsePca#model} is always of every row.
     */
    public Builder refitShare(double share) {
      return set(Settings.REFIT_SHARE, share);
    }

    /**
     * The weight of Online-P's r-norm term: 0.1 by default, 1 in the paper, 0 to follow the leader.
     */
    public Builder rNormWeight(double rNormWeight) {
      return set(Settings.R_NORM_WEIGHT, rNormWeight);
    }

    /** The share of normal rows that may be flagged; 0.01 by default. */
    public Builder alarmRate(double alarmRate) {
      return set(ModelOptions.ALARM_RATE, alarmRate);
    }

    /** How many flagged rows in a row raise an alarm; 1 by default. */
    public Builder alarmAfter(int alarmAfter) {
      return set(Settings.ALARM_AFTER, alarmAfter);
    }

    /** How readily an incident opens, from 0.01 to 10; 1 by default. */
    public Builder sensitivity(double sensitivity) {
      return set(Settings.SENSITIVITY, sensitivity);
    }

    /** Hands each incident to a listener, as it opens and as it closes. */
    public Builder onIncident(Consumer<Incident> listener) {
      this.listener = listener;
      return this;
    }

    /** Whether to keep alarmed rows from being learned; off by default. */
    public Builder skipAlarmed(boolean skipAlarmed) {
      return set(Settings.SKIP_ALARMED, skipAlarmed);
    }

    /** Whether to learn even a value that swamps its feature's variance; off by default. */
    public Builder keepWild(boolean keepWild) {
      return set(Settings.KEEP_WILD, keepWild);
    }

    /** The features' names. By default the first row fixes their number, and they are x1, x2, … */
    public Builder features(List<String> names) {
      if (Set.copyOf(names).size() < names.size()) {
        throw new InvalidInputException("the features' names must all differ");
      }
      features = List.copyOf(names);
      return this;
    }

    /** The true loadings, a row for each feature, to measure error and regret against. */
    public Builder reference(double[][] loadings) {
      reference = Matrix.ofRows(loadings);
      return this;
    }

    /** Scores with this model from the first row, and carries on from it. It fixes the features. */
    public Builder startFrom(SparseModel model) {
      start = model;
      return this;
    }

    /** Throws {@link InvalidInputException}, naming the setting, if one is out of range. */
    public OnlineSparsePca build() {
      Settings settings = Settings.of(values);
      RowProcessor processor = null;
      if (start != null) {
        processor = RowProcessor.after(start, settings);
      } else if (!features.isEmpty()) {
        processor =
            settings.names().areWide(features.size(), false, Integer.MAX_VALUE)
                ? RowProcessor.wide(false, settings)
                : RowProcessor.of(features, settings);
      }
      return new OnlineSparsePca(
          new HeapContext(settings, reference)
              .withColumns(processor != null && processor.isWide() ? features : List.of()),
          processor,
          listener != null ? listener : incident -> {});
    }

    private <T> Builder set(Option<T> option, T value) {
      values.set(option, value);
      return this;
    }
  }
}
