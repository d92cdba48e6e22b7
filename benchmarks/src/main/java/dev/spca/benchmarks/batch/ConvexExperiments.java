package dev.spca.benchmarks.batch;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.pooled.Pooled;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import dev.spca.testkit.internal.problems.GeneModules;
import dev.spca.testkit.internal.problems.Planted;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.util.List;

/** Sections 5.2 and 6 of the GradFPS paper. */
public final class ConvexExperiments {
  private ConvexExperiments() {}

  public static void againstAdmm(PrintStream out) {
    Trials.table(
        out,
        "GradFPS and ADMM-FPS, to a gap of 1e-4 (GradFPS: median of 5 runs)",
        "Rows",
        "Features",
        "Solver",
        "Status",
        "Objective",
        "Gap",
        "Seconds",
        "Times GradFPS");
    compare(out, 200, 400, 2000);
    compare(out, 400, 1600, 60);
  }

  /** ADMM-FPS is stopped after so many iterations; its time is then a lower bound. */
  private static void compare(PrintStream out, int rows, int features, int admmIterations) {
    List<Shard> sites = Trials.evenSites(new Planted(features, 1).next(rows), 2);
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.GRADFPS, 2)
            .with(FitSettings.Sparsity.of(null, 0.5 * Math.sqrt(Math.log(features) / rows)));
    List<FitResult.Pca> runs = Trials.seeds(5, run -> Trials.fit(settings, sites));
    double seconds = Trials.median(runs, Trials::seconds);
    print(out, "GradFPS", runs.get(0).model(), seconds, seconds);
    FitSettings limited = settings.with(new FitSettings.Solving(null, admmIterations, 0));
    FitResult.Pca admm = Trials.fit(limited, new Pooled(AdmmFps::start), sites);
    print(out, "ADMM-FPS", admm.model(), Trials.seconds(admm), seconds);
  }

  private static void print(
      PrintStream out, String name, SparseModel model, double seconds, double fastest) {
    SolverReport report = model.solver();
    Trials.row(
        out,
        "%d | %d | %s | %s | %.4f | %.1e | %.2f | %.0f",
        model.rows(),
        model.features().size(),
        name,
        report.status().label(),
        report.objective(),
        report.gap().orElseThrow(),
        seconds,
        seconds / fastest);
  }

  public static void geneStudy(PrintStream out) {
    GeneModules problem = new GeneModules(16_423, 1);
    List<Shard> sites = Trials.evenSites(problem.next(258), 2);
    List<MemoryPoolMXBean> heap =
        ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getType() == MemoryType.HEAP)
            .toList();
    System.gc();
    heap.forEach(MemoryPoolMXBean::resetPeakUsage);
    long started = System.nanoTime();
    SparseModel model =
        Trials.fit(
                FitSettings.of(BatchAlgorithm.GRADFPS, 5)
                    .with(Trials.STANDARDISED)
                    .with(FitSettings.Sparsity.of(null, 0.85)),
                sites)
            .model();
    double seconds = (System.nanoTime() - started) / 1e9;
    Trials.table(
        out,
        "The gene study's size: 258 rows, 16,423 features, 5 components, λ = 0.85",
        "Status",
        "Gap",
        "Features found",
        "Planted",
        "Error",
        "Seconds",
        "Peak heap, garbage included (MB)");
    Trials.row(
        out,
        "%s | %.1e | %d | %d | %.3f | %.1f | %d",
        model.solver().status().label(),
        model.solver().gap().orElseThrow(),
        model.activeFeatures(),
        problem.truth().nonZeroRows().length,
        Subspaces.distance(
            Components.loadings(model.features(), model.components()), problem.truth()),
        seconds,
        heap.stream().mapToLong(pool -> pool.getPeakUsage().getUsed()).sum() / 1_000_000);
  }
}
