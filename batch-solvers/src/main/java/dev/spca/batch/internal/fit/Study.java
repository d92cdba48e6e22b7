package dev.spca.batch.internal.fit;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.internal.options.FitOptions;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import java.io.Serializable;

/**
 * What a fit does around its solver.
 *
 * @param countsComponents whether the data decides how many there are
 * @param resamples how many random halves of the rows are fitted too
 */
public record Study(
    boolean countsComponents, int resamples, boolean centersBySite, boolean secureSum)
    implements Serializable {
  public static final Study PLAIN = new Study(false, 0, false, false);

  public static Study of(OptionValues values) {
    return new Study(
        values.get(ModelOptions.COMPONENTS) == ModelOptions.AUTOMATIC,
        values.get(FitOptions.RESAMPLES),
        values.get(FitOptions.CENTER_BY_SITE),
        values.get(FitOptions.SECURE_SUM));
  }

  /** Throws {@link InvalidInputException} unless it goes with a fit's settings. */
  void requireSuits(FitSettings settings, int sites, Solver solver) {
    FitSettings.Input input = settings.input();
    refuseIf(
        input.covarianceRows() != null && (resamples > 0 || centersBySite),
        "--resamples and --center-by-site need rows, not a covariance matrix");
    refuseIf(centersBySite && !input.center(), "--center-by-site does not go with --no-center");
    refuseIf(
        countsComponents && !solver.gathersCovariance(),
        "--components auto needs the covariance at the centre, so gradfps or amanpg; faps with a few more components shows where the eigenvalues level off");
    refuseIf(secureSum && sites < 2, "--secure-sum needs at least two sites");
    refuseIf(
        secureSum && settings.algorithm() == BatchAlgorithm.THANOS,
        "--secure-sum cannot hide what the sites of thanos post to each other; use dssal1");
  }

  /** The same, for where the sites are. */
  public void requireSuits(boolean remote) {
    refuseIf(secureSum && !remote, "--secure-sum is for --remote-sites");
    refuseIf(
        remote && resamples > 0,
        "--resamples does not go with --remote-sites, since sums over halves of a site's rows would give single rows away");
    refuseIf(
        remote && countsComponents,
        "--components auto does not go with --remote-sites, since a site agrees to their number as it joins");
  }

  private static void refuseIf(boolean wrong, String message) {
    if (wrong) {
      throw new InvalidInputException(message);
    }
  }
}
