package dev.spca.batch.internal.fit;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Network;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.protocol.MaskedSum;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Transform;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * All that a site in another process needs to know of a fit. Everything else is decided at the
 * centre, and comes with the broadcasts.
 *
 * @param seed as text, since a message's numbers cannot hold every long
 * @param neighbours for each site, those that it exchanges posts with
 */
public record SiteParameters(
    BatchAlgorithm algorithm,
    int components,
    String seed,
    Regularizer regularizer,
    List<int[]> neighbours,
    Optional<Study> study) {
  /** More than a site's names and moments take, when wide rows are screened. */
  private static final long SCREENING_BYTES = 64 << 20;

  /** The most sites that a fit may have in other processes. */
  public static final int MAX_SITES = 500;

  /** Room for the names of any table's columns, and for a message's own structure. */
  private static final long BASE_BYTES = 16 << 20;

  public SiteParameters {
    if (components < 1 || neighbours.isEmpty() || neighbours.size() > MAX_SITES) {
      throw new IllegalArgumentException("the number of components or of sites is out of range");
    }
  }

  public static SiteParameters of(Fit fit) {
    FitSettings settings = fit.settings();
    return new SiteParameters(
        settings.algorithm(),
        settings.components(),
        Long.toString(settings.solving().seed()),
        settings.gossip().regularizer(),
        List.of(fit.neighbours()),
        Optional.of(fit.study()));
  }

  /** A fit whose sites answer as those of the centre's own do. */
  public Fit fit() {
    List<Network.Edge> edges = new ArrayList<>();
    for (int site = 0; site < neighbours.size(); site++) {
      for (int other : neighbours.get(site)) {
        edges.add(new Network.Edge(site + 1, other + 1));
      }
    }
    Network network = edges.isEmpty() ? Network.DEFAULT : new Network.Edges(edges);
    FitSettings settings =
        FitSettings.of(algorithm, components)
            .with(new FitSettings.Solving(null, null, Long.parseLong(seed)))
            .with(new FitSettings.Gossip(network, regularizer, null));
    return new Fit(
        settings, neighbours.size(), false, Transform.NONE, null, study.orElse(Study.PLAIN));
  }

  /** More bytes than any message of an honest fit has, unless it holds a covariance. */
  public static long largestMessage(int features, int components) {
    return BASE_BYTES + features * (4096 + 512L * Math.min(features, components));
  }

  /** More bytes than any reply of an honest site has. */
  public static long largestReply(Fit fit, int features) {
    long covariance = fit.gathersCovariance() ? 2L * Double.BYTES * features * features : 0;
    long plain =
        largestMessage(features, fit.settings().components())
            + covariance
            + (fit.screens(features) ? SCREENING_BYTES : 0);
    return fit.study().secureSum() ? MaskedSum.GROWTH * plain : plain;
  }
}
