package dev.spca.formats.internal.json;

import dev.spca.core.Detector;
import java.io.IOException;
import java.util.Locale;
import java.util.stream.Stream;

/** An estimate's {@code detector}. Reading checks every shape that scoring relies on. */
final class DetectorJson {
  private DetectorJson() {}

  static void write(JsonWriter out, Detector detector) throws IOException {
    out.text("kind", label(detector.kind()));
    out.number("alarmRate", detector.alarmRate());
    out.objects("limits", detector.limits(), DetectorJson::writeLimit);
    out.numberRows("scoreCovariance", detector.scoreCovariance());
    out.numbers("variances", detector.variances());
    out.indexRows("neighbours", detector.neighbours());
    out.numberRows("weights", detector.weights());
  }

  static Detector read(JsonFields in, int features, int components) {
    Detector.Kind kind = in.choice("kind", Detector.Kind.values(), DetectorJson::label);
    double[][] covariance = in.numberRows("scoreCovariance");
    in.require(
        covariance.length == components
            && Stream.of(covariance).allMatch(row -> row.length == components),
        "scoreCovariance",
        "must have a row and a column for each component");

    int regressions = kind == Detector.Kind.NEIGHBOURS ? features : 0;
    int[][] neighbours = in.indexRows("neighbours");
    double[][] weights = in.numberRows("weights");
    in.require(
        neighbours.length == regressions, "neighbours", "must hold " + regressions + " lists");
    in.require(weights.length == regressions, "weights", "must hold " + regressions + " lists");
    for (int j = 0; j < regressions; j++) {
      in.require(weights[j].length == neighbours[j].length, "weights", "must match the neighbours");
      for (int neighbour : neighbours[j]) {
        in.require(neighbour < j, "neighbours", "may list earlier features only");
      }
    }
    return new Detector(
        kind,
        covariance,
        in.numbers("variances", features),
        neighbours,
        weights,
        in.number("alarmRate"),
        in.objects("limits", l -> new Detector.Limit(l.number("rate"), l.number("anomaly"))));
  }

  private static void writeLimit(JsonWriter out, Detector.Limit limit) throws IOException {
    out.number("rate", limit.rate());
    out.number("anomaly", limit.anomaly());
  }

  private static String label(Detector.Kind kind) {
    return kind.name().toLowerCase(Locale.ROOT);
  }
}
