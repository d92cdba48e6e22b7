package dev.spca.batch.internal.fit;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.MaskedSite;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.InvalidInputException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What the owner of a site allows a fit to ask of it.
 *
 * @param minRows the site joins no fit if it has fewer
 */
public record SitePolicy(int minRows, boolean allowCovariance, boolean requireSecureSum) {
  /** A sum over fewer values would give them away. */
  public static final int FEWEST_VALUES = 5;

  public SitePolicy(int minRows, boolean allowCovariance) {
    this(minRows, allowCovariance, false);
  }

  /** The names that a site must hold back: those with some values other than 0, but too few. */
  public static Set<String> tooRare(Shard shard) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    shard
        .namedRows()
        .forEach(
            row -> {
              for (int j = 0; j < row.values().length; j++) {
                if (Math.abs(row.values()[j]) > 0) {
                  counts.merge(requireNonNull(row.names()).get(j), 1, Integer::sum);
                }
              }
            });
    counts.values().removeIf(count -> count >= FEWEST_VALUES);
    return counts.keySet();
  }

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
    if (requireSecureSum && !fit.study().secureSum()) {
      throw new InvalidInputException(name + " joins only a fit with --secure-sum");
    }
    Site site =
        new GuardedSite(
            fit,
            new FitSite(fit, fit.solver(), index, shard),
            features -> allowCovariance || exposure(fit, shard, features).isEmpty());
    return fit.study().secureSum() ? new MaskedSite(site, index, fit.sites()) : site;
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
