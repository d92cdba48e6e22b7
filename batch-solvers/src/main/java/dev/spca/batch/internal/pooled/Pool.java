package dev.spca.batch.internal.pooled;

import dev.spca.batch.PathPoint;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Residuals;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.Detector;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.ResidentMatrix;
import dev.spca.core.internal.linalg.SymmetricOperator;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.LoadingsSearch;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.core.internal.model.PairwiseCovariance;
import dev.spca.core.internal.model.PrincipalAxes;
import dev.spca.core.internal.scoring.Detectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The covariance of all sites, at the centre: as a triangle, or as a factor of few columns. */
public final class Pool implements AutoCloseable {
  /** Up to this many features a whole p×p matrix is cheap enough to form and to read through. */
  private static final int SMALL = 5000;

  private final List<String> notes = new ArrayList<>();
  private Problem problem;
  private final List<ResidentMatrix> held = new ArrayList<>();

  /**
   * S as it came. Products with a thin factor are far cheaper than with a triangle that was formed
   * from it.
   */
  private final Covariance given;

  private Covariance covariance;
  private @Nullable Matrix factor;
  private @Nullable PackedSymmetric triangle;
  private @Nullable PrincipalAxes axes;

  Pool(Problem problem, PackedSymmetric triangle) {
    this.problem = problem;
    this.triangle = triangle;
    covariance = whole(triangle);
    given = covariance;
  }

  Pool(Problem problem, Matrix factor) {
    this.problem = problem;
    this.factor = factor;
    held.add(new ResidentMatrix(factor));
    covariance = new RowCovariance(factor, held.get(0), 1);
    given = covariance;
  }

  private static Covariance whole(PackedSymmetric triangle) {
    double[] ones = new double[triangle.size()];
    Arrays.fill(ones, 1);
    return new PackedCovariance(triangle, ones);
  }

  /** S, for a solver that reads its entries. It is formed if it is small. */
  public Covariance entries() {
    if (factor != null && triangle == null && factor.rows() <= SMALL) {
      triangle = PackedSymmetric.zeros(factor.rows());
      triangle.updateGram(0, 1, factor.data(), factor.columns());
      covariance = whole(triangle);
    }
    return covariance;
  }

  /** S as it came: never formed from a factor. */
  public Covariance covariance() {
    return covariance;
  }

  /** Does some work that takes many products with S. */
  public <T> T whileConstant(Supplier<T> work) {
    return triangle == null ? work.get() : triangle.whileConstant(work);
  }

  /** S, for a solver that takes many products with it. */
  public SymmetricOperator products() {
    if (triangle == null || triangle.size() > SMALL) {
      return covariance;
    }
    ResidentMatrix resident = new ResidentMatrix(triangle.toMatrix());
    held.add(resident);
    return new SymmetricOperator() {
      @Override
      public int size() {
        return resident.rows();
      }

      @Override
      public Matrix times(Matrix block) {
        return resident.times(block);
      }
    };
  }

  /** A search for the loadings that go with a penalty, which is empty if it was automatic. */
  public LoadingsSearch search(OptionalDouble lambda) {
    return problem.search(given, axes(), lambda);
  }

  private PrincipalAxes axes() {
    if (axes == null) {
      axes = PrincipalAxes.of(given, problem.components());
    }
    return axes;
  }

  /** Makes the problem one of as many components as stand out from noise. */
  Problem countComponents() {
    double[] values =
        PrincipalAxes.of(covariance, ParallelAnalysis.MOST + 1 - PrincipalAxes.SPARE)
            .pairs()
            .values();
    ParallelAnalysis count = ParallelAnalysis.of(values, problem.variances(), problem.rows());
    notes.add(count.reason());
    problem =
        Problem.of(
            problem.settings().withComponents(count.components()),
            problem.sites(),
            problem.scaling());
    return problem;
  }

  /** If automatic loadings are more than anyone would read, notes what fewer would keep. */
  public void offerFewer(Loadings found, Function<LoadingsSearch, Loadings> repeat) {
    if (problem.isAutomatic() && problem.settings().sparsity().keepVariance() == null) {
      // A triangle that is held constant has its fast products on one thread only.
      new FewerLoadings(problem.data(given, axes()), repeat, factor != null)
          .noteOn(found.matrix())
          .ifPresent(notes::add);
    }
  }

  /** Completes a solver's loadings with their covariance, and the best detector in reach. */
  public Solution.Principal solution(
      Solution.Ending ending, Variable variable, Loadings found, List<PathPoint> path) {
    Matrix loadings = found.matrix();
    Residuals residuals = Residuals.of(covariance, problem.variances(), loadings);
    Detector detector =
        triangle == null || triangle.size() > SMALL
            ? residuals.detector(problem, loadings)
            : Detectors.neighbours(
                PairwiseCovariance.forAlarms(
                    covariance, problem.scaling().varyingCoverage(), (double) problem.rows()),
                loadings,
                residuals.projected(),
                (double) problem.rows(),
                problem.settings().alarmRate());
    List<String> warnings = Stream.concat(found.warnings().stream(), notes.stream()).toList();
    return new Solution.Principal(
        ending,
        variable,
        new Loadings(loadings, found.noise(), warnings, found.choices()),
        residuals.projected(),
        axes(),
        detector,
        path,
        false);
  }

  @Override
  public void close() {
    held.forEach(ResidentMatrix::close);
  }
}
