package dev.spca.core;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model: everything needed to read the components and to score a row. A row x enters as (x
 * − center) / scale. It is immutable: arrays are copied as they go in and out, so take them once,
 * outside a loop.
 *
 * @param rows the rows seen
 * @param lambda the penalty used; the mean, where each component has its own
 * @param warnings what a reader of the components should know, in plain words
 * @param keptVariance the variance in the components' span, as a share of what as many dense
 *     components hold; empty in a model that was stored without it
 * @param spectrum the leading eigenvalues, a few more than there are components where the solver
 *     can know them; empty in a model that was stored without them
 */
public record SparseModel(
    String algorithm,
    long rows,
    double lambda,
    List<String> features,
    double[] center,
    double[] scale,
    List<Component> components,
    SolverReport solver,
    Detector detector,
    List<String> warnings,
    OptionalDouble keptVariance,
    Optional<Spectrum> spectrum) {

  public SparseModel {
    features = List.copyOf(features);
    center = center.clone();
    scale = scale.clone();
    components = List.copyOf(components);
    warnings = List.copyOf(warnings);
    if (center.length != features.size() || scale.length != features.size()) {
      throw new InvalidInputException(
          "a model of %d features has %d centres and %d scales"
              .formatted(features.size(), center.length, scale.length));
    }
  }

  /** A model whose kept variance and spectrum are not known. */
  public SparseModel(
      String algorithm,
      long rows,
      double lambda,
      List<String> features,
      double[] center,
      double[] scale,
      List<Component> components,
      SolverReport solver,
      Detector detector,
      List<String> warnings) {
    this(
        algorithm,
        rows,
        lambda,
        features,
        center,
        scale,
        components,
        solver,
        detector,
        warnings,
        OptionalDouble.empty(),
        Optional.empty());
  }

  @Override
  public double[] center() {
    return center.clone();
  }

  @Override
  public double[] scale() {
    return scale.clone();
  }

  /** The share of the total variance that the components explain together. */
  public double explainedRatio() {
    return components.stream().mapToDouble(Component::explainedRatio).sum();
  }

  /** How many features have a loading in any component. */
  public int activeFeatures() {
    return (int)
        components.stream().flatMap(c -> c.loadings().keySet().stream()).distinct().count();
  }

  /** The same model with another detector, such as one with other limits. */
  public SparseModel withDetector(Detector other) {
    return new SparseModel(
        algorithm,
        rows,
        lambda,
        features,
        center,
        scale,
        components,
        solver,
        other,
        warnings,
        keptVariance,
        spectrum);
  }

  /** A new scorer that flags rows at the model's own alarm rate. */
  public Scorer scorer() {
    return scorer(detector.alarmRate(), 1);
  }

  /**
   * A new scorer with an alarm rule of its own.
   *
   * @param alarmRate the share of normal rows to flag
   * @param alarmAfter how many flagged rows in a row raise an alarm
   * @throws InvalidInputException if the model has seen too few rows to hold so low a rate
   */
  public Scorer scorer(double alarmRate, int alarmAfter) {
    return new Scorer(this, alarmRate, alarmAfter);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SparseModel that && Arrays.deepEquals(fields(), that.fields());
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(fields());
  }

  private Object[] fields() {
    return new Object[] {
      algorithm,
      rows,
      lambda,
      features,
      center,
      scale,
      components,
      solver,
      detector,
      warnings,
      keptVariance,
      spectrum
    };
  }
}
