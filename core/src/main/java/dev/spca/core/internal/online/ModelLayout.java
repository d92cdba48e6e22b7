package dev.spca.core.internal.online;

import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The stored form of the model in play, whose features are stored beside it.
 *
 * <pre>
 * algorithm · rows · lambda · center[] · scale[]
 * count · (features[] · weights[] · variance · explainedRatio)…
 * status · objective · gap (NaN for none) · rounds · seconds
 * kind · scoreCovariance · variances[] · count · (neighbours[] · weights[])…
 * alarmRate · count · (rate · anomaly)…
 * warnings[]
 * </pre>
 */
final class ModelLayout {
  private ModelLayout() {}

  static void write(SparseModel model, StateWriter out) {
    out.text(model.algorithm()).count(model.rows()).number(model.lambda());
    out.doubles(model.center()).doubles(model.scale());
    Matrix loadings = Components.loadings(model.features(), model.components());
    out.integer(loadings.columns());
    for (int k = 0; k < loadings.columns(); k++) {
      Matrix column = loadings.selectColumns(k);
      int[] used = column.nonZeroRows();
      Component component = model.components().get(k);
      out.integers(used).doubles(column.selectRows(used).data());
      out.number(component.variance()).number(component.explainedRatio());
    }
    SolverReport solver = model.solver();
    out.text(solver.status().name())
        .number(solver.objective())
        .number(solver.gap().orElse(Double.NaN));
    out.count(solver.rounds()).number(solver.seconds());
    write(model.detector(), out);
    out.texts(model.warnings());
  }

  private static void write(Detector detector, StateWriter out) {
    out.text(detector.kind().name()).matrix(Matrix.ofRows(detector.scoreCovariance()));
    out.doubles(detector.variances()).integer(detector.neighbours().length);
    for (int j = 0; j < detector.neighbours().length; j++) {
      out.integers(detector.neighbours()[j]).doubles(detector.weights()[j]);
    }
    out.number(detector.alarmRate()).integer(detector.limits().size());
    detector.limits().forEach(limit -> out.number(limit.rate()).number(limit.anomaly()));
  }

  static SparseModel read(StateReader in, List<String> features) {
    return new SparseModel(
        in.text(),
        in.count(),
        in.number(),
        features,
        in.doubles(),
        in.doubles(),
        in.list(() -> readComponent(in, features)),
        new SolverReport(
            SolverReport.Status.valueOf(in.text()),
            in.number(),
            DoubleStream.of(in.number()).filter(gap -> !Double.isNaN(gap)).findAny(),
            in.count(),
            in.number()),
        readDetector(in),
        in.list(in::text));
  }

  private static Component readComponent(StateReader in, List<String> features) {
    int[] used = in.integers();
    Matrix column = new Matrix(used.length, 1, in.doubles()).spreadRows(used, features.size());
    return new Component(Components.named(features, column.data()), in.number(), in.number());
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
