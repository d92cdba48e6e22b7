package dev.spca.core.internal.model;

import static java.util.Objects.requireNonNull;

import dev.spca.core.Breadth;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.Season;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Puts a {@link SparseModel} together, or makes one that differs from another in a few parts. */
public final class ModelBuilder {
  private String algorithm = "";
  private long rows;
  private double lambda;
  private List<String> features = List.of();
  private double[] center = {};
  private double[] scale = {};
  private List<Component> components = List.of();
  private @Nullable SolverReport solver;
  private @Nullable Detector detector;
  private List<String> warnings = List.of();
  private OptionalDouble keptVariance = OptionalDouble.empty();
  private Optional<Spectrum> spectrum = Optional.empty();

  private Transform transform = Transform.NONE;
  private Optional<Breadth> breadth = Optional.empty();

  private Optional<Season> season = Optional.empty();

  private ModelBuilder() {}

  public static ModelBuilder of(String algorithm, long rows, double lambda) {
    ModelBuilder builder = new ModelBuilder();
    builder.algorithm = algorithm;
    builder.lambda = lambda;
    return builder.rows(rows);
  }

  public static ModelBuilder from(SparseModel model) {
    return of(model.algorithm(), model.rows(), model.lambda())
        .features(model.features(), model.center(), model.scale())
        .components(model.components())
        .solver(model.solver())
        .detector(model.detector())
        .warnings(model.warnings())
        .variance(model.keptVariance(), model.spectrum())
        .transform(model.transform().orElse(Transform.NONE))
        .breadth(model.breadth())
        .season(model.season());
  }

  public ModelBuilder rows(long count) {
    rows = count;
    return this;
  }

  public ModelBuilder features(List<String> names, double[] centers, double[] scales) {
    features = names;
    center = centers;
    scale = scales;
    return this;
  }

  /** Gives the features other names, in the same order, and their loadings with them. */
  public ModelBuilder renamed(List<String> names) {
    Matrix loadings = Components.loadings(features, components);
    List<Component> named = new ArrayList<>();
    for (Component old : components) {
      Map<String, Double> weights = Components.named(names, loadings.column(named.size()));
      named.add(new Component(weights, old.variance(), old.explainedRatio(), old.noise()));
    }
    features = names;
    return components(named);
  }

  public ModelBuilder components(List<Component> found) {
    components = found;
    return this;
  }

  public ModelBuilder solver(SolverReport report) {
    solver = report;
    return this;
  }

  public ModelBuilder detector(Detector built) {
    detector = built;
    return this;
  }

  public ModelBuilder warnings(List<String> messages) {
    warnings = messages;
    return this;
  }

  public ModelBuilder variance(OptionalDouble kept, Optional<Spectrum> eigenvalues) {
    keptVariance = kept;
    spectrum = eigenvalues;
    return this;
  }

  /** The same, from the dense axes, the loadings V, their VᵀSV and the trace of S. */
  public ModelBuilder variance(
      PrincipalAxes axes, Matrix loadings, Matrix projected, double total) {
    return variance(
        OptionalDouble.of(axes.keptBy(loadings, projected)), Optional.of(axes.spectrum(total)));
  }

  public ModelBuilder transform(Transform applied) {
    transform = applied;
    return this;
  }

  public ModelBuilder breadth(Optional<Breadth> beyond) {
    breadth = beyond;
    return this;
  }

  public ModelBuilder season(Optional<Season> baseline) {
    season = baseline;
    return this;
  }

  public SparseModel build() {
    return new SparseModel(
        algorithm,
        rows,
        lambda,
        features,
        center,
        scale,
        components,
        requireNonNull(solver),
        requireNonNull(detector),
        warnings,
        keptVariance,
        spectrum,
        Optional.of(transform).filter(applied -> applied != Transform.NONE),
        breadth,
        season);
  }
}
