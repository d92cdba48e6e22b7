package dev.spca.benchmarks.batch;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Network;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.federated.Federated;
import dev.spca.batch.internal.federated.Iteration;
import dev.spca.batch.internal.federated.dssal1.Dssal1;
import dev.spca.batch.internal.federated.faps.Faps;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Arrangement;
import dev.spca.testkit.internal.problems.Decaying;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The experiments of the FAPS, DSSAL1 and THANOS papers. */
public final class FederatedExperiments {
  private static final FitSettings.Input UNCENTRED = new FitSettings.Input(false, false, null);
  private static final int SEEDS = 5;
  private static final int THANOS_ROUNDS = 1000;

  private FederatedExperiments() {}

  public static void faps(PrintStream out) {
    Trials.table(
        out,
        "FAPS: rounds, and the relative error of the singular values",
        "Problem",
        "Components",
        "Subspace iteration",
        "LocalPower",
        "FAPS");
    int[] uneven = IntStream.rangeClosed(1, 8).map(i -> 1000 * i).toArray();
    List<Shard> flat = Trials.sites(Decaying.rows(36_000, 1000, 1.01, 1), uneven);
    race(out, "Flat (table 4), 8 uneven sites", flat, 10, i -> Math.pow(1.01, -i));
    IntToDoubleFunction images = i -> Math.pow(i + 1, -0.65);
    List<Shard> powerLaw = Trials.evenSites(withSpectrum(16_000, 400, images), 16);
    race(out, "Variances k^−1.3, 16 sites", powerLaw, 5, images);
    race(out, "Variances k^−1.3, 16 sites", powerLaw, 20, images);
    IntToDoubleFunction spiked = i -> i < 2 ? Math.pow(10, 2 - i) : Math.pow(1.05, -i);
    List<Shard> spikes = Trials.evenSites(withSpectrum(16_000, 400, spiked), 16);
    race(out, "Variances 10,000, 100, then below 1, 16 sites", spikes, 6, spiked);
    List<Shard> small = Trials.evenSites(withSpectrum(400, 400, images), 16);
    race(out, "Variances k^−1.3, 16 sites of 25 rows", small, 5, images);
  }

  private static Matrix withSpectrum(int rows, int features, IntToDoubleFunction singularValues) {
    double[] values = IntStream.range(0, features).mapToDouble(singularValues).toArray();
    return Decaying.rows(rows, features, 1, 1).scaleColumns(values);
  }

  private static void race(
      PrintStream out, String name, List<Shard> sites, int components, IntToDoubleFunction exact) {
    FitSettings settings = FitSettings.of(BatchAlgorithm.FAPS, components).with(UNCENTRED);
    String cells =
        Stream.of(LocalPower.SUBSPACE_ITERATION, LocalPower.USUAL, Faps.exact())
            .map(each -> Trials.fit(settings, new Federated(each), sites).model())
            .map(
                model ->
                    String.format(
                        Locale.ROOT, "%d (%.0e)", model.solver().rounds(), error(model, exact)))
            .collect(Collectors.joining(" | "));
    Trials.row(out, "%s | %d | %s", name, components, cells);
  }

  private static double error(SparseModel model, IntToDoubleFunction singularValues) {
    int count = model.components().size();
    Matrix exact = Matrix.of(count, 1, (i, j) -> singularValues.applyAsDouble(i));
    Matrix found =
        Matrix.of(
            count, 1, (i, j) -> Math.sqrt(model.rows() * model.components().get(i).variance()));
    return found.minus(exact).norm() / exact.norm();
  }

  public static void dssal1(PrintStream out) {
    Trials.table(
        out,
        "DSSAL1: 9,600 rows, 300 features, 16 sites, 10 components, λ = 0.3; medians of 5 seeds",
        "Solver",
        "Rounds",
        "Rounds by seed",
        "Objective",
        "Zeros (%)");
    List<List<Shard>> problems =
        Trials.seeds(SEEDS, seed -> Trials.evenSites(Decaying.rows(9600, 300, 1.1, seed), 16));
    descend(out, "ManPG-Ada", new ManPgAda(SparseNorm.ENTRIES), problems);
    descend(out, "DSSAL1, one centre step a round", new Dssal1(1), problems);
    descend(out, "DSSAL1", new Dssal1(), problems);
  }

  private static void descend(
      PrintStream out, String name, Iteration iteration, List<List<Shard>> problems) {
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.DSSAL1, 10)
            .with(Trials.STANDARDISED)
            .with(FitSettings.Sparsity.of(null, 0.3));
    Solver solver = new Federated(Faps.rough(), iteration);
    List<FitResult.Pca> fits =
        problems.stream().map(sites -> Trials.fit(settings, solver, sites)).toList();
    Trials.row(
        out,
        "%s | %.0f | %s | %.3f | %.1f",
        name,
        Trials.median(fits, Trials::rounds),
        fits.stream()
            .map(fit -> Long.toString(fit.model().solver().rounds()))
            .collect(Collectors.joining(", ")),
        Trials.median(fits, Trials::objective),
        Trials.median(fits, Trials::percentZeros));
  }

  public static void thanos(PrintStream out) {
    Trials.table(
        out,
        "THANOS after 1,000 rounds: 320 rows, 10 features, 32 sites, 3 components, λ = 0.1; medians of 5 seeds",
        "Norm",
        "σ",
        "Distance to ManPG-Ada's solution",
        "Objective above its",
        "Consensus error",
        "Feasibility");
    for (Regularizer norm : Regularizer.values()) {
      for (Double smoothing : Arrays.asList(1.0, 0.1, 0.01, 0.001, null)) {
        List<Smoothed> runs =
            Trials.seeds(
                SEEDS,
                seed -> smooth(new FitSettings.Gossip(Network.DEFAULT, norm, smoothing), seed));
        Trials.row(
            out,
            "%s | %s | %.1e | %.1e | %.1e | %.1e",
            norm,
            smoothing == null ? "k^−1/3" : smoothing,
            Trials.median(runs, Smoothed::distance),
            Trials.median(runs, Smoothed::excess),
            Trials.median(runs, run -> run.last().consensusError().orElseThrow()),
            Trials.median(runs, run -> run.last().feasibility().orElseThrow()));
      }
    }
  }

  private record Smoothed(double distance, double excess, Round last) {}

  private static Smoothed smooth(FitSettings.Gossip gossip, int seed) {
    List<Shard> sites = Trials.evenSites(Decaying.rows(320, 10, 1.3, seed), 32);
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.THANOS, 3)
            .with(Trials.STANDARDISED)
            .with(FitSettings.Sparsity.of(null, 0.1))
            .with(gossip);
    SparseNorm norm = gossip.regularizer() == Regularizer.L1 ? SparseNorm.ENTRIES : SparseNorm.ROWS;
    FitResult.Pca exact =
        Trials.fit(settings, new Federated(Faps.rough(), new ManPgAda(norm)), sites);
    Fit fit =
        Fit.pca(settings.with(new FitSettings.Solving(1e-14, THANOS_ROUNDS, 0)), sites.size());
    List<Round> rounds = new ArrayList<>();
    FitResult.Pca found =
        (FitResult.Pca) fit.run(fit.solver(), sites, (round, sent) -> rounds.add(round));
    Matrix optimum = exact.solution().matrix();
    return new Smoothed(
        Arrangement.like(found.solution().matrix(), optimum).minus(optimum).norm(),
        Trials.objective(found) - Trials.objective(exact),
        rounds.get(rounds.size() - 1));
  }
}
