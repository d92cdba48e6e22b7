package dev.spca.flink.api;

import dev.spca.batch.BatchSparsePca;
import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSetup;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.bounded.FitStep;
import dev.spca.flink.internal.rows.ElementSampler;
import dev.spca.flink.internal.rows.RowCheck;
import java.util.List;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.transformations.WithBoundedness;

/**
 * Fits one sparse PCA model to each key of a bounded stream, with the solvers of {@code spca fit}.
 *
 * <pre>{@code
 * SparsePcaStreams fitted =
 *     BoundedSparsePca.of("fit", BatchSparsePca.builder().components(2))
 *         .features(List.of("temp", "flow", "rpm"))
 *         .apply(readings, Reading::pump, Reading::values);
 * fitted.estimates().print();
 * }</pre>
 *
 * <p>Keys are fitted in parallel, each on one task that holds all its rows. A key gives one
 * estimate with its metrics, or a notice of why it has none; there are no scores or incidents. The
 * job may run in batch or in streaming mode.
 */
public final class BoundedSparsePca {
  /** Flink hands over a key's whole list at once, and the solver needs room beside it. */
  private static final double KEY_HEAP_SHARE = 0.25;

  private final String uid;
  private final Fit fit;
  private List<String> names = List.of();

  private BoundedSparsePca(String uid, Fit fit) {
    this.uid = uid;
    this.fit = fit;
  }

  /**
   * A step that fits each key with these settings. Later calls to the builder do not change it.
   *
   * @param uid names the operator and its state in savepoints; unique within the job
   * @throws InvalidInputException naming the setting, if one will not do
   */
  public static BoundedSparsePca of(String uid, BatchSparsePca.Builder settings) {
    if (uid.isBlank()) {
      throw new InvalidInputException("the uid must not be blank");
    }
    return new BoundedSparsePca(uid, Fit.pca(FitSetup.of(settings), 1));
  }

  /**
   * Names each row's values, which are x1, x2, … by default.
   *
   * @throws InvalidInputException if a name is repeated, or there are fewer than components
   */
  public BoundedSparsePca features(List<String> features) {
    if (features.size() < fit.settings().components()) {
      throw new InvalidInputException(
          "components is %d, but features names only %d"
              .formatted(fit.settings().components(), features.size()));
    }
    names = new Header("features", features, 0).features();
    return this;
  }

  /**
   * Adds the step to the input's job. An element is rejected, and the job goes on, if either
   * function throws or gives null, or if its row cannot be fitted.
   *
   * @param key which model an element belongs to
   * @param features an element's row: one value for each feature, with NaN for a missing one
   * @throws InvalidInputException if the input has an unbounded source
   */
  public <T> SparsePcaStreams apply(
      DataStream<T> input, KeySelector<T, String> key, MapFunction<T, double[]> features) {
    for (Transformation<?> earlier : input.getTransformation().getTransitivePredecessors()) {
      if (earlier instanceof WithBoundedness source
          && source.getBoundedness() != Boundedness.BOUNDED) {
        throw new InvalidInputException(
            "the source '%s' is unbounded, so a fit would never begin; bound it, or use StreamingSparsePca"
                .formatted(earlier.getName()));
      }
    }
    List<String> given = names;
    ElementSampler<T, double[]> sampler =
        ElementSampler.of(
            input, key, features, (envelope, row) -> RowCheck.parse(envelope, row, given));
    return new SparsePcaStreams(new FitStep(uid, fit, names, KEY_HEAP_SHARE).addTo(input, sampler));
  }
}
