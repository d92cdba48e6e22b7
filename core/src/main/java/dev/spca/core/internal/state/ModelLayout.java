package dev.spca.core.internal.state;

import dev.spca.core.Breadth;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.Season;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.Stability;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import dev.spca.core.internal.model.ModelBuilder;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The stored form of the model in use, whose features are stored beside it.
 *
 * <pre>
 * algorithm · rows · lambda · center[] · scale[]
 * count · (features[] · weights[] · variance · explainedRatio · noise)…
 * status · objective · gap (NaN for none) · rounds · seconds
 * kind · scoreCovariance · variances[] · count · (neighbours[] · weights[])…
 * alarmRate · count · (rate · anomaly)…
 * warnings[] · keptVariance (NaN for none) · totalVariance (NaN for no spectrum) · eigenvalues[]
 * </pre>
 */
public final class ModelLayout {
  private static final Section SECTION = new Section("model", 2);
  private static final Section TRANSFORM = new Section("transform", 3);
  private static final Section BREADTH = new Section("breadth", 3);

  private static final Section SEASON = new Section("season", 3);

  private static final Section STABILITY = new Section("stability", 3);

  private ModelLayout() {}

  public static void write(SparseModel model, StateWriter out) {
    out.section(SECTION, section -> writeFields(model, section));
  }

  private static void writeFields(SparseModel model, StateWriter out) {
    out.text(model.algorithm()).count(model.rows()).number(model.lambda());
    out.doubles(model.center()).doubles(model.scale());
    Matrix loadings = Components.loadings(model.features(), model.components());
    out.integer(loadings.columns());
    for (int k = 0; k < loadings.columns(); k++) {
      Matrix column = loadings.selectColumns(k);
      int[] used = column.nonZeroRows();
      Component component = model.components().get(k);
      out.integers(used).doubles(column.selectRows(used).data());
      out.number(component.variance()).number(component.explainedRatio()).flag(component.noise());
    }
    SolverReport solver = model.solver();
    out.text(solver.status().name()).number(solver.objective()).optional(solver.gap());
    out.count(solver.rounds()).number(solver.seconds());
    write(model.detector(), out);
    out.texts(model.warnings()).optional(model.keptVariance());
    Spectrum spectrum = model.spectrum().orElse(new Spectrum(List.of(), Double.NaN));
    out.number(spectrum.totalVariance())
        .doubles(spectrum.eigenvalues().stream().mapToDouble(x -> x).toArray());
    out.optionalSection(
        TRANSFORM,
        model.transform().orElse(null),
        (transform, part) -> part.text(transform.name()));
    out.optionalSection(BREADTH, model.breadth().orElse(null), ModelLayout::write);
    out.optionalSection(SEASON, model.season().orElse(null), ModelLayout::write);
    boolean resampled = model.components().stream().anyMatch(each -> each.stability().isPresent());
    out.optionalSection(
        STABILITY, resampled ? model.components() : null, ModelLayout::writeStabilities);
  }

  private static void writeStabilities(List<Component> components, StateWriter out) {
    for (Component component : components) {
      out.flag(component.stability().isPresent());
      component
          .stability()
          .ifPresent(found -> out.number(found.similarity()).weights(found.shares()));
    }
  }

  private static List<Component> readStabilities(StateReader in, List<Component> components) {
    return components.stream()
        .map(each -> in.flag() ? each.with(new Stability(in.number(), in.weights())) : each)
        .toList();
  }

  private static void write(Breadth breadth, StateWriter out) {
    out.count(breadth.namesSeen())
        .flag(breadth.absentIsZero())
        .texts(breadth.untracked())
        .doubles(breadth.means())
        .doubles(breadth.deviations())
        .optional(breadth.meanLimit())
        .optional(breadth.peakLimit());
  }

  private static Breadth readBreadth(StateReader in) {
    return new Breadth(
        in.count(),
        in.flag(),
        in.list(in::text),
        in.doubles(),
        in.doubles(),
        in.optional(),
        in.optional());
  }

  private static void write(Season season, StateWriter out) {
    double[][] baseline = season.baseline();
    out.count(season.period().toMillis()).integer(baseline.length);
    Stream.of(baseline).forEach(out::doubles);
  }

  private static Season readSeason(StateReader in) {
    return new Season(Duration.ofMillis(in.count()), in.list(in::doubles).toArray(double[][]::new));
  }

  private static void write(Detector detector, StateWriter out) {
    out.text(detector.kind().name()).matrix(Matrix.ofRows(detector.scoreCovariance()));
    int[][] neighbours = detector.neighbours();
    double[][] weights = detector.weights();
    out.doubles(detector.variances()).integer(neighbours.length);
    for (int j = 0; j < neighbours.length; j++) {
      out.integers(neighbours[j]).doubles(weights[j]);
    }
    out.number(detector.alarmRate()).integer(detector.limits().size());
    detector.limits().forEach(limit -> out.number(limit.rate()).number(limit.anomaly()));
  }

  /** Reads a model of a stream's features, less any that have joined since it was fitted. */
  public static SparseModel read(StateReader in, List<String> all) {
    return in.section(SECTION, section -> readFields(section, all));
  }

  private static SparseModel readFields(StateReader in, List<String> all) {
    ModelBuilder model = ModelBuilder.of(in.text(), in.count(), in.number());
    double[] center = in.doubles();
    List<String> features = center.length == all.size() ? all : all.subList(0, center.length);
    model.features(features, center, in.doubles());
    List<Component> components = in.list(() -> readComponent(in, features));
    model
        .solver(
            new SolverReport(
                SolverReport.Status.valueOf(in.text()),
                in.number(),
                in.optional(),
                in.count(),
                in.number()))
        .detector(readDetector(in))
        .warnings(in.list(in::text));
    if (in.version() >= 2) {
      model.variance(in.optional(), readSpectrum(in));
    }
    return model
        .transform(
            in.optionalSection(TRANSFORM, part -> Transform.valueOf(part.text()))
                .orElse(Transform.NONE))
        .breadth(in.optionalSection(BREADTH, ModelLayout::readBreadth))
        .season(in.optionalSection(SEASON, ModelLayout::readSeason))
        .components(
            in.optionalSection(STABILITY, part -> readStabilities(part, components))
                .orElse(components))
        .build();
  }

  private static Optional<Spectrum> readSpectrum(StateReader in) {
    double total = in.number();
    List<Double> eigenvalues = Arrays.stream(in.doubles()).boxed().toList();
    return Double.isNaN(total) ? Optional.empty() : Optional.of(new Spectrum(eigenvalues, total));
  }

  private static Component readComponent(StateReader in, List<String> features) {
    int[] used = in.integers();
    Matrix column = new Matrix(used.length, 1, in.doubles()).spreadRows(used, features.size());
    return new Component(
        Components.named(features, column.data()),
        in.number(),
        in.number(),
        in.version() >= 2 && in.flag());
  }

  private static Detector readDetector(StateReader in) {
    Detector.Kind kind = Detector.Kind.valueOf(in.text());
    double[][] scoreCovariance = in.matrix().toRows();
    double[] variances = in.doubles();
    int[][] neighbours = new int[in.integer()][];
    double[][] weights = new double[neighbours.length][];
    for (int j = 0; j < neighbours.length; j++) {
      neighbours[j] = in.integers();
      weights[j] = in.doubles();
    }
    return new Detector(
        kind,
        scoreCovariance,
        variances,
        neighbours,
        weights,
        in.number(),
        in.list(() -> new Detector.Limit(in.number(), in.number())));
  }
}
