package dev.spca.core;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.NdArrays;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.model.Rows;
import dev.spca.core.internal.online.SavedFile;
import dev.spca.core.internal.scoring.RowProjector;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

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
 * @param transform what is done to a row before it is centred and scaled, if anything
 * @param breadth present if the rows are wide, and the features only those of their names that are
 *     tracked
 * @param season the baseline that is subtracted from a row after the transform, if there is one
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
    Optional<Spectrum> spectrum,
    Optional<Transform> transform,
    Optional<Breadth> breadth,
    Optional<Season> season) {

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

  /** A model of all its rows' features, as they are. */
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
      List<String> warnings,
      OptionalDouble keptVariance,
      Optional<Spectrum> spectrum) {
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
        keptVariance,
        spectrum,
        Optional.empty(),
        Optional.empty(),
        Optional.empty());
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

  /**
   * Reads what {@link #save} wrote, in this release or an earlier one.
   *
   * @throws InvalidInputException if the file is damaged, or holds something else
   */
  public static SparseModel load(Path file) throws IOException {
    return SavedFile.loadModel(file);
  }

  /** Writes the model to a file. One that exists is replaced at once, or not at all. */
  public void save(Path file) throws IOException {
    SavedFile.save(this, file);
  }

  @Override
  public double[] center() {
    return center.clone();
  }

  @Override
  public double[] scale() {
    return scale.clone();
  }

  /** A new matrix of doubles, with a row for each feature and a column for each component. */
  public INDArray loadings() {
    return NdArrays.of(Components.loadings(features, components));
  }

  /**
   * The orthogonal projection onto the components' span: a new matrix of doubles, with a row and a
   * column for each feature. It applies to centred and scaled rows.
   */
  public INDArray projection() {
    Matrix basis = Subspaces.basis(Components.loadings(features, components));
    return NdArrays.of(basis.timesTranspose(basis));
  }

  /**
   * Each row's coordinates along the components, as {@link Score.Statistics#scores} gives them.
   *
   * @param rows each has a value for each feature, in its own units; NaN is missing. They have no
   *     time, so the caller must subtract any {@link #season}
   * @throws InvalidInputException if a row has the wrong width or a value too large to square
   */
  public double[][] transform(double[][] rows) {
    Rows.validateAll(rows, features);
    RowProjector projector = new RowProjector(this);
    return Arrays.stream(rows).map(row -> projector.scores(Row.of(row))).toArray(double[][]::new);
  }

  /**
   * The same for a matrix of any order, view or numeric type; a vector is one row.
   *
   * @return a new matrix of doubles, with a row for each row and a column for each component
   */
  public INDArray transform(INDArray rows) {
    double[][] scores = transform(NdArrays.rows(rows));
    return NdArrays.of(Matrix.of(scores.length, components.size(), (i, k) -> scores[i][k]));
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
    return ModelBuilder.from(this).detector(other).build();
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
      spectrum,
      transform,
      breadth,
      season
    };
  }
}
