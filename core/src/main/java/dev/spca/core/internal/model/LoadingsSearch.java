package dev.spca.core.internal.model;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a solver found into {@link Loadings}, in three stages:
 *
 * <ol>
 *   <li>The groups are rotated together, refined, and cut as far as the variance target allows.
 *   <li>Each contrast is refined and cut in turn, with the components before it held fixed.
 *   <li>Each component that is only noise gets the one feature with most variance left.
 * </ol>
 *
 * <p>A later stage never changes an earlier one. So asking for more components than there are
 * groups splits none of them, and can only add variance.
 */
public final class LoadingsSearch {
  /**
   * What is known of the rows.
   *
   * @param covariance S, or an estimate of it, in units of the largest variance
   * @param variances its diagonal
   * @param axes its leading eigenpairs
   * @param coverage the share of rows in which each feature is present
   */
  public record Data(
      SymmetricOperator covariance,
      double[] variances,
      PrincipalAxes axes,
      double rows,
      double[] coverage) {
    /** From a covariance and its axes in any units. */
    public static Data of(
        Covariance covariance, PrincipalAxes axes, double rows, double[] coverage) {
      double factor = 1 / Vectors.max(covariance.diagonal());
      Covariance scaled = covariance.scaled(factor);
      return new Data(scaled, scaled.diagonal(), axes.scaled(factor), rows, coverage);
    }

    /** The variance in some loadings' span, as a share of what as many dense components hold. */
    public double kept(Matrix loadings) {
      return axes.keptBy(loadings, loadings.transposeTimes(covariance.times(loadings)));
    }
  }

  /**
   * What the user asked for.
   *
   * @param lambda {@link Penalty#forSelection the penalty that selects features}; empty if it is
   *     automatic. With 0 the components are plain principal axes
   * @param maxFeatures the most loadings in a component; {@link Integer#MAX_VALUE} for no limit
   * @param keepVariance null for automatic
   * @param ascend whether refining ends with an {@link Ascent}
   */
  public record Recipe(
      OptionalDouble lambda,
      boolean refine,
      int maxFeatures,
      @Nullable Double keepVariance,
      boolean ascend) {
    public Recipe(
        OptionalDouble lambda, boolean refine, int maxFeatures, @Nullable Double keepVariance) {
      this(lambda, refine, maxFeatures, keepVariance, true);
    }

    /** Whether neither the penalty nor anything else fixes the sparsity by other means. */
    public boolean isAutomatic() {
      return lambda.isEmpty() && refine && maxFeatures == Integer.MAX_VALUE;
    }

    VarianceTarget target() {
      return VarianceTarget.of(keepVariance, !isAutomatic());
    }
  }

  /** The dense axes replace a solver's groups that keep this much less: the penalty emptied one. */
  private static final double FAR_LESS = 0.15;

  /**
   * Truncated power mixes groups, so its loadings are taken only if they keep this many times as
   * much.
   */
  private static final double WORTH_MIXING = 1.012;

  /** Where more than this share of the loadings is in use, it has not been seen to. */
  private static final double FEW = 0.2;

  /** The feature that a noise component had is preferred by this factor. */
  private static final double INCUMBENT = 1.5;

  /** A solver's component is noise if less than this share of it lies along axes of signal. */
  private static final double ALONG_SIGNAL = 0.3;

  private final Data data;
  private final Recipe recipe;
  private final VarianceTarget target;
  private final Refinement refinement;
  private final Predecessor previous;
  private final List<Double> cuts = new ArrayList<>();
  private Matrix found;
  private boolean starved;

  /** A search for a model with no predecessor. Each search is used once. */
  public LoadingsSearch(Data data, Recipe recipe) {
    this(data, recipe, Predecessor.none(data.variances.length));
  }

  public LoadingsSearch(Data data, Recipe recipe, Predecessor previous) {
    this.data = data;
    this.recipe = recipe;
    this.previous = previous;

    target = recipe.target();
    double lambda = recipe.lambda.orElseGet(() -> Penalty.noise(data.variances, data.rows));
    refinement =
        new Refinement(
            data.covariance,
            data.variances,
            Penalty.selectionLevel(data.variances, lambda),
            data.coverage,
            recipe.maxFeatures);
    found = Matrix.zeros(data.variances.length, 0);
  }

  /** For a solver that finds a subspace, given as orthonormal columns. */
  public Loadings fromSubspace(Matrix subspace) {
    Eigenpairs within =
        Lapack.eigen(subspace.transposeTimes(data.covariance.times(subspace)).symmetricPart());
    Matrix solved = subspace.times(within.vectors());
    ComponentCounts counts = count(within.values(), solved);
    boolean plain = recipe.lambda.equals(OptionalDouble.of(0)) && target.highestCut() == 0;
    if (plain || !recipe.refine) {
      Matrix groups = solved.firstColumns(plain ? 0 : counts.groups());
      Matrix rest =
          solved.selectColumns(IntStream.range(groups.columns(), counts.rank()).toArray());
      Matrix start = (groups.columns() == 0 ? groups : Varimax.rotate(groups)).beside(rest);
      append(new Start(start, recipe.refine && recipe.maxFeatures < start.rows()));
    } else {
      if (counts.groups() > 0) {
        append(groups(Start.rotated(solved, counts.groups())));
      }
      appendBeyondGroups(counts);
    }
    return arranged(counts);
  }

  /** The solver's working set may miss a component, and the dense axes may blur a weak one. */
  private Trial groups(Start own) {
    Hysteresis hysteresis = new Hysteresis(refiner());
    if (recipe.lambda.isPresent()) {
      return refiner().ascend(hysteresis.choose(atLeast(own, refiner().search(own))));
    }
    Start dense = Start.rotated(data.axes.vectors(), own.loadings().columns());
    return unlessMixedKeepMore(
        refiner()
            .ascend(hysteresis.choose(sparsest(better(dense, own, Trial.CLEARLY_MORE), dense))));
  }

  /** Refining never loses what the solver found, unless a target or a limit asks for that. */
  private Trial atLeast(Start own, Trial refined) {
    if (refined.kept() >= target.share()) {
      return refined;
    }
    Trial solved = refiner().search(new Start(own.loadings(), false));
    return solved.kept() > refined.kept() + Trial.CLEARLY_MORE ? solved : refined;
  }

  private Trial unlessMixedKeepMore(Trial trial) {
    boolean isShort = trial.kept() < target.share() && trial.kept() * WORTH_MIXING < 1;
    if (!recipe.ascend
        || !isShort
        || trial.starved()
        || trial.size() > FEW * trial.loadings().data().length) {
      return trial;
    }
    Matrix loadings = trial.loadings();
    int[] counts =
        IntStream.range(0, loadings.columns())
            .map(k -> -Loadings.nonZeros(loadings.selectColumns(k)))
            .sorted()
            .map(count -> -count)
            .toArray();
    Matrix mixed = TruncatedPower.from(data.axes.vectors(), data.covariance, counts);
    if (!Refinement.independent(mixed)) {
      return trial;
    }
    Trial other = refiner().ascend(refiner().trial(trial.cut(), mixed));
    return other.kept() > WORTH_MIXING * trial.kept() ? other : trial;
  }

  /**
   * The previous model's groups, refined on the present rows, with no search for better ones. It is
   * empty unless they have hardly moved, still meet the variance target, and are as many as the
   * dense axes show.
   */
  public Optional<Loadings> fromPrevious(int components) {
    ComponentCounts counts = count(data.axes.pairs(), components);
    if (!counts.equals(previous.counts())) {
      return Optional.empty();
    }
    if (counts.groups() > 0) {
      Optional<Trial> followed = new Hysteresis(refiner()).follow(counts.groups());
      if (followed.isEmpty()) {
        return Optional.empty();
      }
      append(followed.get());
    }
    appendBeyondGroups(counts);
    return Optional.of(arranged(counts));
  }

  /**
   * For a solver that was given only the groups to find, and whose S is too rough to refine them
   * with. They are only cut.
   */
  public Loadings fromGroups(Matrix groups, int components) {
    ComponentCounts counts = count(data.axes.pairs(), components);
    if (counts.groups() > 0) {
      append(
          better(
              new Start(groups, false),
              Start.rotated(data.axes.vectors(), groups.columns()),
              FAR_LESS));
    }
    appendBeyondGroups(counts);
    return arranged(counts);
  }

  /** For a solver whose own components are published, in their order: they are cut if asked. */
  public Loadings fromComponents(Matrix components) {
    ComponentCounts counts = count(data.axes.pairs(), components.columns());
    append(new Start(components, false));
    double[] along =
        found.transposeTimes(data.axes.vectors().firstColumns(counts.signal())).rowSquares();
    double[] lacking = Arrays.stream(along).map(share -> ALONG_SIGNAL - share).toArray();
    boolean[] noise = new boolean[along.length];
    for (int k : Vectors.largest(lacking, along.length - counts.signal())) {
      noise[k] = true;
    }
    return result(found, noise, counts);
  }

  /**
   * Counts by the dense axes, and by a sparse solver's, which may show what few rows hide in those.
   */
  private ComponentCounts count(double[] solvedVariances, Matrix solved) {
    ComponentCounts dense = count(data.axes.pairs(), solved.columns());
    if (dense.signal() > dense.groups()) {
      return dense;
    }
    double[] values = data.axes.pairs().values().clone();
    System.arraycopy(solvedVariances, 0, values, 0, solved.columns());
    return dense.atLeast(count(new Eigenpairs(values, solved), solved.columns()));
  }

  private ComponentCounts count(Eigenpairs axes, int components) {
    return ComponentCounts.of(axes, components, data.variances, data.rows, previous.counts());
  }

  private void appendBeyondGroups(ComponentCounts counts) {
    while (found.columns() < counts.signal()) {
      append(new Start(data.axes.vectors().selectColumns(found.columns()), true));
    }
    while (found.columns() < counts.rank()) {
      found = found.beside(refinement.singleFeature(leastExplained()));
    }
  }

  /** The components from one start, or from another if that keeps more by a margin. */
  private Trial better(Start usual, Start other, double margin) {
    Trial trial = refiner().search(usual);
    boolean beaten =
        trial.kept() < 1 - margin
            && refiner().at(other, trial.cut()).kept() > trial.kept() + margin;
    return beaten ? refiner().search(other, trial.cut()) : trial;
  }

  /** Where the target is what stops the cut, another start may meet it with fewer loadings. */
  private Trial sparsest(Trial trial, Start dense) {
    if (trial.cut() == 0 || trial.cut() == target.highestCut()) {
      return trial;
    }
    Trial other = refiner().search(dense.narrowed(data.covariance));
    boolean fewer = Trial.NEARLY_AS_FEW * other.size() < trial.size();
    return fewer && other.kept() >= target.share() && !other.starved() ? other : trial;
  }

  private Refiner refiner() {
    return new Refiner(data, recipe, refinement, previous, found, cuts.size());
  }

  private void append(Start start) {
    Trial trial = refiner().search(start);
    append(start.refine() ? refiner().ascend(trial) : trial);
  }

  private void append(Trial trial) {
    found = found.beside(trial.loadings());
    starved |= trial.starved();
    cuts.add(trial.cut());
  }

  /** The feature with most variance outside the span Q so far: diag((I − QQᵀ)S(I − QQᵀ)). */
  private int leastExplained() {
    double[] left = data.variances.clone();
    double[] inside = new double[left.length];
    if (found.columns() > 0) {
      Matrix basis = Subspaces.basis(found);
      Matrix image = data.covariance.times(basis);
      Matrix correction = basis.times(basis.transposeTimes(image)).plus(-2, image);
      for (int k = 0; k < basis.columns(); k++) {
        for (int j = 0; j < left.length; j++) {
          left[j] += basis.get(j, k) * correction.get(j, k);
        }
      }
      inside = basis.rowSquares();
    }
    for (int j = 0; j < left.length; j++) {
      boolean incumbent = previous.uses(j, found.columns());
      // Beside far larger features, what is left of a spanned one is only their rounding error.
      boolean eligible = data.variances[j] > 0 && inside[j] < 1 - 1e-6;
      left[j] = eligible ? Math.max(left[j], Double.MIN_NORMAL) * (incumbent ? INCUMBENT : 1) : 0;
    }
    return Vectors.largest(left, 1)[0];
  }

  /** The signal by variance, or in the previous model's places, and then the noise. */
  private Loadings arranged(ComponentCounts counts) {
    int signal = counts.signal();
    Matrix ordered = found.firstColumns(signal);
    if (signal > 0) {
      ordered =
          Arrangement.byVariance(
              ordered, ordered.transposeTimes(data.covariance.times(ordered)).diagonal());
      ordered = previous.arrange(ordered);
    }
    int[] rest = IntStream.range(signal, found.columns()).toArray();
    boolean[] noise = new boolean[found.columns()];
    Arrays.fill(noise, signal, noise.length, true);
    return result(ordered.beside(Arrangement.positive(found.selectColumns(rest))), noise, counts);
  }

  private Loadings result(Matrix loadings, boolean[] noise, ComponentCounts counts) {
    List<String> warnings = new ArrayList<>();
    if (starved) {
      warnings.add(Warnings.STARVED);
    }
    double kept = recipe.keepVariance != null && target.share() < 1 ? data.kept(loadings) : 1;
    if (kept < target.share() - 0.005) {
      warnings.add(Warnings.keptLess(kept, target.share()));
    }
    return new Loadings(
        loadings,
        noise,
        warnings,
        new Loadings.Choices(counts, cuts.stream().mapToDouble(cut -> cut).toArray()));
  }
}
