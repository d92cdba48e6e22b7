package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solution;
import dev.spca.batch.internal.solver.Variable;
import dev.spca.core.CcaModel;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.Directions;
import dev.spca.core.internal.model.Loadings;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.model.PrincipalAxes;
import dev.spca.core.internal.model.Warnings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Takes a solution back to the data's own features and units, and names it.
 *
 * @param notes warnings from before the solver ran
 */
record ResultAssembler(Problem problem, List<String> features, List<String> notes, double seconds) {
  FitResult of(Solution solution) {
    return solution instanceof Solution.Principal principal
        ? principal(principal)
        : new FitResult.Cca(canonical((Solution.Canonical) solution));
  }

  private FitResult principal(Solution.Principal found) {
    Scaling scaling = problem.scaling();
    Loadings narrow = found.loadings();
    Loadings loadings =
        new Loadings(
            scaling.spread(narrow.matrix()), narrow.noise(), narrow.warnings(), narrow.choices());
    Matrix projected = found.projected().times(problem.unit());
    PrincipalAxes axes = found.axes().scaled(problem.unit());
    double total = Vectors.sum(scaling.variances());
    double[] added =
        found.adjustsVariance()
            ? Components.adjusted(projected)
            : Components.addedToSpan(loadings.matrix(), projected);
    List<Component> components = Components.describe(features, loadings, projected, added, total);
    List<String> warnings = warnings(found.ending());
    int[] negligible = scaling.negligible();
    if (negligible.length > 0) {
      warnings.add(
          "%d of the features, such as %s, vary over 1e140 times less than the largest and were left out; use --standardize"
              .formatted(negligible.length, features.get(negligible[0])));
    }
    warnings.addAll(loadings.warnings());
    warnings.addAll(
        Warnings.about(features, scaling.variances(), components, problem.settings().components()));
    SparseModel model =
        ModelBuilder.of(
                problem.settings().algorithm().toString(), problem.rows(), lambda(found.ending()))
            .features(features, scaling.center(), scaling.scales())
            .components(components)
            .solver(report(found.ending()))
            .detector(spread(found.detector()))
            .warnings(warnings)
            .variance(axes, loadings.matrix(), projected, total)
            .build();
    Variable variable = found.variable();
    return new FitResult.Pca(
        Directions.withPooledErrors(model),
        new Variable(scaling.spread(variable.matrix()), variable.factored()),
        found.path());
  }

  private Detector spread(Detector narrow) {
    int[] varying = problem.scaling().varying();
    double[] narrowVariances = narrow.variances();
    int[][] narrowNeighbours = narrow.neighbours();
    double[][] narrowWeights = narrow.weights();
    int regressions = narrowNeighbours.length == 0 ? 0 : features.size();
    double[] variances = new double[features.size()];
    int[][] neighbours = new int[regressions][0];
    double[][] weights = new double[regressions][0];
    for (int j = 0; j < varying.length; j++) {
      // Scores divide by this variance, so it must not underflow in the data's own units.
      double variance = narrowVariances[j];
      variances[varying[j]] =
          variance > 0 ? Math.max(Double.MIN_NORMAL, problem.unit() * variance) : 0;
      if (regressions > 0) {
        neighbours[varying[j]] = Arrays.stream(narrowNeighbours[j]).map(i -> varying[i]).toArray();
        weights[varying[j]] = narrowWeights[j];
      }
    }
    return new Detector(
        narrow.kind(),
        Matrix.ofRows(narrow.scoreCovariance()).times(problem.unit()).toRows(),
        variances,
        neighbours,
        weights,
        narrow.alarmRate(),
        List.of());
  }

  private CcaModel canonical(Solution.Canonical found) {
    Matrix weights = problem.scaling().spread(found.weights());
    int split = problem.scaling().split();
    List<String> warnings = warnings(found.ending());
    Warnings.fewer(weights.columns(), problem.settings().components(), weights.columns())
        .ifPresent(warnings::add);
    return new CcaModel(
        problem.rows(),
        lambda(found.ending()),
        side(weights, 0, split),
        side(weights, split, features.size()),
        found.correlations(),
        report(found.ending()),
        warnings);
  }

  private CcaModel.Side side(Matrix all, int from, int to) {
    List<String> names = features.subList(from, to);
    Matrix weights = all.selectRows(IntStream.range(from, to).toArray());
    Matrix loadings = weights.unitColumns();
    return new CcaModel.Side(
        names,
        Arrays.copyOfRange(problem.scaling().center(), from, to),
        Arrays.copyOfRange(problem.scaling().scales(), from, to),
        IntStream.range(0, weights.columns())
            .mapToObj(
                k ->
                    new CcaModel.Direction(
                        Components.named(names, loadings.column(k)), weights.columnNorm(k)))
            .toList());
  }

  /** A single given penalty is reported as it was given, not as the change of units rounded it. */
  private double lambda(Solution.Ending ending) {
    List<Double> given = problem.settings().sparsity().lambdas();
    return given.size() == 1 ? given.get(0) : problem.unit() * ending.lambda();
  }

  private SolverReport report(Solution.Ending ending) {
    return new SolverReport(
        ending.status(),
        problem.unit() * ending.objective(),
        ending.gap(),
        ending.rounds(),
        seconds);
  }

  private List<String> warnings(Solution.Ending ending) {
    List<String> warnings = new ArrayList<>(notes);
    if (ending.status() == SolverReport.Status.ITERATION_LIMIT) {
      warnings.add(
          "%s stopped at its limit without converging, so the components may be off; raise --max-rounds or --tolerance"
              .formatted(problem.settings().algorithm()));
    } else if (ending.status() == SolverReport.Status.WORKING_SET_LIMIT) {
      warnings.add(
          "the optimum needs more features than gradfps works on at once, so its gap is still open; raise --lambda"
              + (problem.settings().solving().maxRounds() == null
                  ? ", or give --max-rounds to let it work on twice as many"
                  : ""));
    }

    warnings.addAll(ending.warnings());
    return warnings;
  }
}
