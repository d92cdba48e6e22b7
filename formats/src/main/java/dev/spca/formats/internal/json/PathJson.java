package dev.spca.formats.internal.json;

import dev.spca.core.SolverReport;
import dev.spca.formats.PathRecord;
import java.io.IOException;

/** The fields of {@code spca.path/1}. */
final class PathJson {
  private PathJson() {}

  static void write(JsonWriter out, PathRecord point) throws IOException {
    out.number("lambda", point.lambda());
    out.count("activeFeatures", point.activeFeatures());
    out.number("explainedRatio", point.explainedRatio());
    out.text("status", point.status().label());
  }

  static PathRecord read(String key, long timestamp, JsonFields in) {
    return new PathRecord(
        key,
        timestamp,
        in.number("lambda"),
        in.index("activeFeatures"),
        in.number("explainedRatio"),
        in.choice("status", SolverReport.Status.values(), SolverReport.Status::label));
  }
}
