package dev.spca.batch.internal.fit;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.InProcessDriver;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Reduce;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Transform;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import java.io.Serializable;
import java.util.List;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The description of a fit, from which any worker can make a site or the centre. A driver
 * broadcasts {@link Centre#start}, has every site answer, merges the replies as {@link Reduce}
 * does, and gives the sum to the centre; and so on until that returns the result.
 *
 * @param canonical whether this is a CCA, whose shards are {@link Shard#paired}
 * @param tracked how many names of wide rows are fitted; null for automatic
 */
public record Fit(
    FitSettings settings,
    int sites,
    boolean canonical,
    Transform transform,
    @Nullable Integer tracked,
    Study study)
    implements Serializable {
  /** The most features whose covariance fits one native buffer. */
  private static final int MOST_GATHERED = 22_803;

  private static final int MOST_FEDERATED = 50_000;

  public Fit(FitSettings settings, int sites, boolean canonical) {
    this(settings, sites, canonical, Transform.NONE, null, Study.PLAIN);
  }

  public Fit {
    if (settings.input().covarianceRows() != null
        && (transform != Transform.NONE || tracked != null)) {
      throw new InvalidInputException(
          "--transform and --tracked-features need rows, not a covariance matrix");
    }
    if (sites < 1) {
      throw new InvalidInputException("sites must be at least 1, not " + sites);
    }
    if (settings.input().covarianceRows() != null && sites > 1) {
      throw new InvalidInputException(
          "a covariance matrix is one site: give one --input, and no --sites");
    }
    if (canonical && settings.sparsity().lambdas().size() > 1) {
      throw new InvalidInputException("cca takes one lambda for all components");
    }
    Double ridge = settings.sparsity().ridge();
    if (canonical && ridge != null && ridge > 1) {
      throw new InvalidInputException("cca's ridge is a share from 0 to 1, not " + ridge);
    }
    if (canonical && settings.sparsity().maxFeatures() < settings.components()) {
      throw new InvalidInputException(
          "cca's pairs share their features, so max-features must be at least components");
    }
    // A solver refuses its settings here, before a job starts.
    study.requireSuits(settings, sites, Solvers.of(settings, sites, canonical, study));
  }

  public static Fit pca(FitSettings settings, int sites) {
    return new Fit(settings, sites, false);
  }

  /** The same fit, with the transform, the tracked features and the study of some options. */
  public Fit with(OptionValues values) {
    return new Fit(
        settings,
        sites,
        canonical,
        values.get(ModelOptions.TRANSFORM),
        values.find(ModelOptions.TRACKED_FEATURES),
        Study.of(values));
  }

  /** The fit of one resample, given how many components the whole has. */
  Fit resample(int components) {
    FitSettings own =
        settings
            .withPath(0)
            .withComponents(study.countsComponents() ? components : settings.components());
    return new Fit(
        own,
        sites,
        canonical,
        transform,
        tracked,
        new Study(false, 0, study.centersBySite(), false));
  }

  /** Whether rows of so many columns are screened first; sparse ones have none. */
  boolean screens(int columns) {
    int most = tracked != null ? tracked : gathersCovariance() ? MOST_GATHERED : MOST_FEDERATED;
    return !canonical
        && settings.input().covarianceRows() == null
        && (columns == 0 || columns > most);
  }

  /** A sparse CCA. It works on correlations, so it always standardises. */
  public static Fit cca(
      int components,
      FitSettings.Sparsity sparsity,
      boolean center,
      FitSettings.Solving solving,
      int sites) {
    FitSettings settings =
        FitSettings.of(BatchAlgorithm.AMANPG, components)
            .with(sparsity)
            .with(new FitSettings.Input(center, true, null))
            .with(solving);
    return new Fit(settings, sites, true);
  }

  /** The site of this index, counted from 0. Close it after use. */
  public Site site(int index, Shard shard) {
    return site(solver(), index, shard);
  }

  private Site site(Solver solver, int index, Shard shard) {
    Site site = new FitSite(this, solver, index, shard);
    return study.resamples() == 0 ? site : new ResampledSite(this, index, shard, site);
  }

  /** Its steps throw {@link InvalidInputException} for data that cannot be fitted. */
  public Centre<FitResult> centre() {
    return centre(solver());
  }

  private Centre<FitResult> centre(Solver solver) {
    Centre<FitResult> centre = new FitCentre(this, solver);
    return study.resamples() == 0 ? centre : new ResampledCentre(this, centre);
  }

  /** For each site, the sites that it exchanges posts with, ascending. */
  public int[][] neighbours() {
    return IntStream.range(0, sites).mapToObj(solver()::neighbours).toArray(int[][]::new);
  }

  /** Runs the fit in this process. */
  public FitResult run(List<Shard> shards) {
    return run(solver(), shards, (round, bytes) -> {});
  }

  /** The same with any solver, telling each of its rounds and the bytes sent so far. */
  public FitResult run(Solver solver, List<Shard> shards, ObjLongConsumer<Round> progress) {
    int[][] neighbours = neighbours();
    return InProcessDriver.run(
        centre(solver),
        IntStream.range(0, sites).mapToObj(i -> site(solver, i, shards.get(i))).toList(),
        site -> neighbours[site],
        progress);
  }

  public Solver solver() {
    return Solvers.of(settings, sites, canonical, study);
  }

  /** Whether the sites send their covariances. If they do not, no part of a row may leave them. */
  public boolean gathersCovariance() {
    return solver().gathersCovariance();
  }

  /** False for a round that only gives the centre its next step, to which every reply is empty. */
  public boolean needsSites(Message broadcast) {
    Stage.Broadcast request = broadcast.as(Stage.Broadcast.class);
    return request.stage() != Stage.SOLVE || solver().needsSites(request.content());
  }

  /** Whether a sum of replies is that of a round in which the sites name their columns. */
  public static boolean namesColumns(Message sum) {
    return sum.has("features");
  }

  /** The solver's name, as records spell it. */
  public String algorithm() {
    return canonical ? "cca" : settings.algorithm().toString();
  }
}
