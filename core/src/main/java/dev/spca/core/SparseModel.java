package dev.spca.core;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A fitted model: everything needed to read the components and to score a row. A row x enters as (x
 * − center) / scale. The arrays must not be changed.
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
}
