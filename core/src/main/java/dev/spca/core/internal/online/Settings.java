package dev.spca.core.internal.online;

import dev.spca.core.InvalidInputException;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.Transform;
import dev.spca.core.internal.fps.GradFps;
import dev.spca.core.internal.incidents.IncidentRule;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.Penalty;
import dev.spca.core.internal.options.DurationText;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.core.internal.wide.Sketch;
import java.io.Serializable;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Everything that decides what a learner makes of its rows, and the options that set it. */
public record Settings(
    Shape shape, Sparsity sparsity, Schedule schedule, Solving solving, Alarms alarms, Names names)
    implements Serializable {
  /** The options of the online learners, beside {@link ModelOptions}. */
  public static final OptionGroup OPTIONS = new OptionGroup();

  public static final Option<OnlineAlgorithm> ALGORITHM =
      OPTIONS.add(Option.choice("algorithm", OnlineAlgorithm.ONLINE_P).help("The online learner."));
  public static final Option<Double> HALF_LIFE =
      OPTIONS.add(
          Option.number("half-life", "ROWS")
              .byDefault(Double.POSITIVE_INFINITY, "never")
              .within(rows -> rows >= 10, "at least 10 rows")
              .help("Forget: a row's weight halves after so many more."));
  public static final Option<Long> RETIRE_AFTER =
      OPTIONS.add(
          Option.count("retire-after", "ROWS")
              .byDefault(Long.MAX_VALUE, "never")
              .within(rows -> rows >= 1, "at least 1")
              .help("A name that has not come for so many rows leaves the key."));

  public static final Option<Duration> SEASON =
      OPTIONS.add(
          Option.of("season", "1d|1w", Settings::season, "1d or 1w")
              .byDefault(Duration.ZERO, "none")
              .within(
                  period ->
                      List.of(0L, 1L, 7L).contains(period.toDays())
                          && period.equals(Duration.ofDays(period.toDays())),
                  "a day or a week")
              .help(
                  "Judge a row against the same time of earlier days or weeks. The first is not judged."));

  public static final Option<Long> EMIT_EVERY =
      OPTIONS.add(
          Option.count("emit-every", "ROWS")
              .byDefault(1000L)
              .within(rows -> rows >= 1, "at least 1")
              .help(
                  "Renew and publish a key's model at each multiple of ROWS, and earlier while it is young."));
  public static final Option<Double> REFIT_SHARE =
      OPTIONS.add(
          Option.number("refit-share", "SHARE")
              .byDefault(0.03)
              .within(share -> share >= 0 && share <= 0.3, "from 0 to 0.3")
              .help(
                  "A steady key repeats its model until this share of its rows is new; 0 fits every model."));

  public static final Option<Integer> ALARM_AFTER =
      OPTIONS.add(
          Option.integer("alarm-after", "N")
              .byDefault(1)
              .within(n -> n >= 1, "at least 1")
              .help("Raise an alarm only from the N-th flagged row in a row."));
  public static final Option<Double> SENSITIVITY =
      OPTIONS.add(
          Option.number("sensitivity", "S")
              .byDefault(1.0, "1")
              .within(s -> s >= 0.01 && s <= 10, "from 0.01 to 10")
              .help(
                  "How readily an incident opens: 2 takes half the usual departure from normal, and 0.5 twice."));
  public static final Option<Boolean> SKIP_ALARMED =
      OPTIONS.add(
          Option.flag("skip-alarmed")
              .help("Do not learn from alarmed rows, so that a fault never becomes normal."));
  public static final Option<Boolean> KEEP_WILD =
      OPTIONS.add(
          Option.flag("keep-wild")
              .help(
                  "Learn even a value that would swamp its feature's variance, and a lone spike in full."));
  public static final Option<Integer> BATCH_SIZE =
      OPTIONS.add(
          Option.integer("batch-size", "ROWS")
              .byDefault(64)
              .within(rows -> rows >= 1 && rows <= 4096, "from 1 to 4096")
              .help("Rows in a mini-batch; 1 is the paper's method."));
  public static final Option<Double> R_NORM_WEIGHT =
      OPTIONS.add(
          Option.number("r-norm-weight", "W")
              .byDefault(0.1)
              .within(w -> w >= 0 && Double.isFinite(w), "a number from 0 up")
              .help("Online-P's regulariser: 1 is the paper's, and 0 follows the leader."));
  public static final Option<Double> TOLERANCE =
      OPTIONS.add(
          Option.number("tolerance", "GAP")
              .byDefault(1e-4, "0.0001")
              .within(gap -> gap >= 1e-10 && gap < 1, "from 1e-10 to below 1")
              .help("The relative duality gap at which a solve ends."));
  public static final Option<Integer> MAX_ITERATIONS =
      OPTIONS.add(
          Option.integer("max-iterations", "N")
              .byDefault(200)
              .within(n -> n >= 1, "at least 1")
              .help("The most iterations of one solve."));
  public static final Option<Integer> WORKING_SET =
      OPTIONS.add(
          Option.integer("working-set", "N")
              .byDefault(200)
              .within(n -> n >= 1, "at least 1")
              .help("The most features that one solve iterates on."));

  /** What stored state depends on, and what therefore cannot change on resuming. */
  public record Shape(
      OnlineAlgorithm algorithm, int components, boolean center, boolean standardize)
      implements Serializable {}

  /** A null lambda or keepVariance is automatic. */
  public record Sparsity(
      @Nullable Double lambda, int maxFeatures, boolean refine, @Nullable Double keepVariance)
      implements Serializable {
    /** Whether refinement starts from the dense axes, and only then tries the solver's answer. */
    boolean startsFromDenseAxes() {
      return lambda == null && refine;
    }

    /** Whether there is a share of the variance by which to tell that loadings still serve. */
    boolean hasShareToKeep() {
      return keepVariance == null
          ? lambda == null && refine && maxFeatures == Integer.MAX_VALUE
          : keepVariance < 1;
    }

    /** For a covariance that is divided by {@code unit}. */
    LoadingsSearch.Recipe recipe(Covariance covariance, double rows, boolean ascend) {
      return new LoadingsSearch.Recipe(
          lambda == null
              ? OptionalDouble.empty()
              : OptionalDouble.of(
                  Penalty.forSelection(covariance, rows, lambda)
                      / Vectors.max(covariance.diagonal())),
          refine,
          maxFeatures,
          keepVariance,
          ascend);
    }
  }

  /** An infinite half-life forgets nothing, and a season of zero is none. */
  public record Schedule(
      double halfLife, int batchSize, long emitEvery, double refitShare, Duration season)
      implements Serializable {}

  public record Solving(double rNormWeight, double tolerance, int maxIterations, int workingSet)
      implements Serializable {
    Solving withoutRNorm() {
      return new Solving(0, tolerance, maxIterations, workingSet);
    }

    GradFps.Limits limits() {
      return new GradFps.Limits(tolerance, maxIterations, workingSet, maxIterations, false);
    }
  }

  public record Alarms(
      double rate, int after, boolean skipAlarmed, boolean keepWild, double sensitivity)
      implements Serializable {
    /** For a model that learns nothing. */
    public static Alarms ofFixedModel(double rate, int after, double sensitivity) {
      return new Alarms(rate, after, true, true, sensitivity);
    }

    IncidentRule incidentRule() {
      return new IncidentRule(sensitivity, skipAlarmed);
    }
  }

  /**
   * What is done about a stream's names and counts.
   *
   * @param tracked null for automatic
   */
  public record Names(Transform transform, @Nullable Integer tracked, long retireAfter)
      implements Serializable {
    static final Names USUAL = new Names(Transform.NONE, null, Long.MAX_VALUE);

    /** A dense stream of up to so many features has a covariance of all. */
    public static final int MOST_EXACT = 5000;

    /** Whether a stream with so many features has a covariance of only some. */
    public boolean areWide(int features, boolean sparse, int mostExact) {
      return sparse
          || retireAfter < Long.MAX_VALUE
          || features > (tracked != null ? tracked : mostExact);
    }
  }

  public Settings(
      Shape shape, Sparsity sparsity, Schedule schedule, Solving solving, Alarms alarms) {
    this(shape, sparsity, schedule, solving, alarms, Names.USUAL);
  }

  /** The sketch of a wide stream, which may hold so many names. */
  Sketch.Shape sketch(int mostNames) {
    return new Sketch.Shape(
        shape.components(),
        shape.center(),
        shape.standardize(),
        alarms.keepWild(),
        schedule.halfLife(),
        Objects.requireNonNullElse(names.tracked(), Sketch.DEFAULT_TRACKED),
        mostNames,
        names.retireAfter());
  }

  /**
   * Online-T's steps need the same features from row to row, so tracked names are fitted by
   * Online-P.
   */
  Settings forTracked() {
    return new Settings(
        new Shape(
            OnlineAlgorithm.ONLINE_P, shape.components(), shape.center(), shape.standardize()),
        sparsity,
        schedule,
        solving,
        alarms,
        names);
  }

  /** Throws {@link InvalidInputException}, naming the option, if a value is out of range. */
  public static Settings of(OptionValues values) {
    List<Double> lambdas = ModelOptions.lambdas(values);
    if (lambdas.size() > 1) {
      throw new InvalidInputException(
          "--lambda takes one number here, with a decimal point, such as 0.05");
    }
    if (!values.get(SEASON).isZero() && values.get(RETIRE_AFTER) < Long.MAX_VALUE) {
      throw new InvalidInputException(
          "--season needs features that stay; leave out --retire-after");
    }
    return new Settings(
        new Shape(
            values.get(ALGORITHM),
            ModelOptions.components(values, ModelOptions.COMPONENTS),
            !values.get(ModelOptions.NO_CENTER),
            values.get(ModelOptions.STANDARDIZE)),
        new Sparsity(
            lambdas.isEmpty() ? null : lambdas.get(0),
            values.get(ModelOptions.MAX_FEATURES),
            !values.get(ModelOptions.NO_REFINE),
            values.find(ModelOptions.KEEP_VARIANCE)),
        new Schedule(
            values.get(HALF_LIFE),
            values.get(BATCH_SIZE),
            values.get(EMIT_EVERY),
            values.get(REFIT_SHARE),
            values.get(SEASON)),
        new Solving(
            values.get(R_NORM_WEIGHT),
            values.get(TOLERANCE),
            values.get(MAX_ITERATIONS),
            values.get(WORKING_SET)),
        new Alarms(
            values.get(ModelOptions.ALARM_RATE),
            values.get(ALARM_AFTER),
            values.get(SKIP_ALARMED),
            values.get(KEEP_WILD),
            values.get(SENSITIVITY)),
        new Names(
            values.get(ModelOptions.TRANSFORM),
            values.find(ModelOptions.TRACKED_FEATURES),
            values.get(RETIRE_AFTER)));
  }

  private static Duration season(String text) {
    return text.strip().equalsIgnoreCase("1w") ? Duration.ofDays(7) : DurationText.withUnit(text);
  }

  /** The fewest rows that give a model. */
  public int fewestRows() {
    return Math.max(10, 2 * shape.components());
  }

  ModelSchedule models() {
    return new ModelSchedule(this);
  }

  /** Differs, all but certainly, between settings that make other models of the same moments. */
  int fitHash() {
    return Objects.hash(
        sparsity.lambda(),
        sparsity.maxFeatures(),
        sparsity.refine(),
        sparsity.keepVariance(),
        solving.rNormWeight(),
        solving.tolerance(),
        solving.maxIterations(),
        solving.workingSet());
  }

  Settings with(Solving other) {
    return new Settings(shape, sparsity, schedule, other, alarms, names);
  }
}
