package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.InvalidInputException;
import java.util.Optional;

/**
 * What the owner of a site allows a fit to ask of it.
 *
 * @param minRows the site joins no fit if it has fewer
 */
public record SitePolicy(int minRows, boolean allowCovariance) {
  /**
   * The site of this index, which checks every broadcast before it answers.
   *
   * @throws InvalidInputException if it may not join. The message tells nothing of the rows.
   */
  public Site admit(Fit fit, int index, Shard shard) {
    String name = shard.header().source();
    if (shard.size() < minRows) {
      throw new InvalidInputException(
          "%s has fewer than the %d rows that its --min-rows asks for".formatted(name, minRows));
    }
    Optional<String> exposure =
        allowCovariance ? Optional.empty() : exposure(fit, shard, shard.width());
    if (exposure.isPresent()) {
      throw new InvalidInputException(
          "%s does not give its covariance away, and %s; or start the site with --allow-covariance"
              .formatted(name, exposure.get()));
    }
    return new GuardedSite(
        fit,
        new FitSite(fit, fit.solver(), index, shard),
        features -> allowCovariance || exposure(fit, shard, features).isEmpty());
  }

  /** How a fit would reveal the covariance, and what to do about it. */
  private static Optional<String> exposure(Fit fit, Shard shard, long features) {
    if (fit.gathersCovariance()) {
      return Optional.of(fit.algorithm() + " would send it. Use faps, dssal1 or thanos");
    }
    // The centre learns SᵢZ and the p variances. That leaves a symmetric block of side p − d, less
    // p equations, unknown; and nothing if the site's rank is at most d.
    int components = fit.settings().components();

    long side = Math.max(0, features - components);
    return side * (side + 1) / 2 <= features || shard.size() <= components
        ? Optional.of(
            "with so few features or rows, %d components would reveal it. Lower --components"
                .formatted(components))
        : Optional.empty();
  }
}
