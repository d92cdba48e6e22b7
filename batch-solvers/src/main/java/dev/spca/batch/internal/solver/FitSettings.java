package dev.spca.batch.internal.solver;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Network;
import dev.spca.batch.Regularizer;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that decides what a fit makes of its rows. {@link
 * dev.spca.batch.internal.options.FitOptions} describes each setting and checks its range; the
 * checks here are of settings that do not go together.
 */
public record FitSettings(
    BatchAlgorithm algorithm,
    int components,
    Sparsity sparsity,
    Input input,
    Solving solving,
    Gossip gossip,
    double alarmRate)
    implements Serializable {

  /**
   * How sparse the components are.
   *
   * @param lambdas none for the automatic penalty, one, or one for each component
   * @param ridge null is automatic
   * @param maxFeatures {@link Integer#MAX_VALUE} for no limit
   * @param keepVariance null is automatic
   * @param path how many penalties the penalty path has; 0 for no path
   */
  public record Sparsity(
      List<Double> lambdas,
      @Nullable Double ridge,
      int maxFeatures,
      boolean refine,
      @Nullable Double keepVariance,
      int path)
      implements Serializable {
    public static final Sparsity DEFAULT =
        new Sparsity(List.of(), null, Integer.MAX_VALUE, true, null, 0);

    public Sparsity {
      lambdas = List.copyOf(lambdas);
    }

    /** The defaults, with these penalties. */
    public static Sparsity of(@Nullable Double ridge, double... lambdas) {
      return new Sparsity(
          Arrays.stream(lambdas).boxed().toList(), ridge, Integer.MAX_VALUE, true, null, 0);
    }
  }

  /**
   * How the input is read.
   *
   * @param covarianceRows if the input is a covariance matrix, the number of rows behind it
   */
  public record Input(boolean center, boolean standardize, @Nullable Long covarianceRows)
      implements Serializable {
    public static final Input DEFAULT = new Input(true, false, null);
  }

  /** When to stop; null leaves it to the solver. */
  public record Solving(@Nullable Double tolerance, @Nullable Integer maxRounds, long seed)
      implements Serializable {
    public static final Solving DEFAULT = new Solving(null, null, 0);

    public double toleranceOr(double usual) {
      return tolerance == null ? usual : tolerance;
    }

    public int maxRoundsOr(int usual) {
      return maxRounds == null ? usual : maxRounds;
    }
  }

  /**
   * The settings of THANOS.
   *
   * @param smoothing a fixed σ; null lets it decrease
   */
  public record Gossip(Network network, Regularizer regularizer, @Nullable Double smoothing)
      implements Serializable {
    public static final Gossip DEFAULT = new Gossip(Network.DEFAULT, Regularizer.L1, null);
  }

  public FitSettings {

    int penalties = sparsity.lambdas().size();
    boolean amanpg = algorithm == BatchAlgorithm.AMANPG;
    require(
        penalties <= 1 || amanpg,
        "%s takes one lambda; only amanpg takes one for each component".formatted(algorithm));
    require(
        penalties <= 1 || penalties == components,
        "lambda has %d values for %d components; give one, or one for each"
            .formatted(penalties, components));
    require(
        algorithm != BatchAlgorithm.FAPS || sparsity.lambdas().stream().allMatch(x -> x == 0),
        "faps is plain PCA and takes no lambda; dssal1 is its sparse counterpart");
    require(
        sparsity.keepVariance() == null || algorithm != BatchAlgorithm.FAPS,
        "faps is plain PCA and takes no keep-variance; dssal1 is its sparse counterpart");
    require(
        sparsity.keepVariance() == null || gossip.regularizer() != Regularizer.L21,
        "keep-variance drops single loadings, but the regularizer l21 keeps or drops whole features; use lambda");
    require(sparsity.ridge() == null || amanpg, "ridge belongs to amanpg, not to " + algorithm);
    require(
        sparsity.path() == 0 || algorithm == BatchAlgorithm.GRADFPS,
        "path belongs to gradfps, not to " + algorithm);
    require(
        gossip.equals(Gossip.DEFAULT) || algorithm == BatchAlgorithm.THANOS,
        "graph, regularizer and smoothing belong to thanos, not to " + algorithm);
  }

  /** The defaults. */
  public static FitSettings of(BatchAlgorithm algorithm, int components) {
    return new FitSettings(
        algorithm,
        components,
        Sparsity.DEFAULT,
        Input.DEFAULT,
        Solving.DEFAULT,
        Gossip.DEFAULT,
        new OptionValues().get(ModelOptions.ALARM_RATE));
  }

  public FitSettings with(Sparsity other) {
    return new FitSettings(algorithm, components, other, input, solving, gossip, alarmRate);
  }

  public FitSettings with(Input other) {
    return new FitSettings(algorithm, components, sparsity, other, solving, gossip, alarmRate);
  }

  public FitSettings with(Solving other) {
    return new FitSettings(algorithm, components, sparsity, input, other, gossip, alarmRate);
  }

  public FitSettings with(Gossip other) {
    return new FitSettings(algorithm, components, sparsity, input, solving, other, alarmRate);
  }

  public FitSettings withComponents(int count) {
    return new FitSettings(algorithm, count, sparsity, input, solving, gossip, alarmRate);
  }

  public FitSettings withPath(int points) {
    return with(
        new Sparsity(
            sparsity.lambdas,
            sparsity.ridge,
            sparsity.maxFeatures,
            sparsity.refine,
            sparsity.keepVariance,
            points));
  }

  private static void require(boolean holds, String message) {
    if (!holds) {
      throw new InvalidInputException(message);
    }
  }
}
