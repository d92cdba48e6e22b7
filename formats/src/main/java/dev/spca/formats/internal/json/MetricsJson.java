package dev.spca.formats.internal.json;

import dev.spca.core.Progress;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.MetricsRecord.ComponentSummary;
import java.io.IOException;
import java.util.Optional;

/** The fields of {@code spca.metrics/1}. */
final class MetricsJson {
  private MetricsJson() {}

  static void write(JsonWriter out, MetricsRecord metrics) throws IOException {
    out.count("sequence", metrics.sequence());
    out.count("rows", metrics.rows());
    out.integer("time", metrics.time());
    out.text("algorithm", metrics.algorithm());
    out.number("lambda", metrics.lambda());
    if (metrics.progress().isPresent()) {
      writeProgress(out, metrics.progress().get());
    }
    out.number("explainedRatio", metrics.explainedRatio());
    out.number("keptVariance", metrics.keptVariance());
    out.count("activeFeatures", metrics.activeFeatures());
    out.objects("components", metrics.components(), MetricsJson::writeComponent);
    out.object("solver", metrics.solver(), SolverJson::write);
  }

  static MetricsRecord read(String key, long timestamp, JsonFields in) {
    return new MetricsRecord(
        key,
        timestamp,
        in.count("sequence"),
        in.count("rows"),
        in.text("algorithm"),
        in.number("lambda"),
        in.number("explainedRatio"),
        in.index("activeFeatures"),
        in.objects(
            "components",
            c ->
                new ComponentSummary(
                    c.namedNumbers("topLoadings"),
                    c.number("explainedRatio"),
                    c.has("noise") && c.flag("noise"))),
        SolverJson.read(in.object("solver")),
        in.has("loss") || in.has("alarms") ? Optional.of(readProgress(in)) : Optional.empty(),
        in.optionalNumber("keptVariance"),
        in.optionalInteger("time"));
  }

  private static void writeComponent(JsonWriter out, ComponentSummary component)
      throws IOException {
    out.namedNumbers("topLoadings", component.topLoadings());
    out.number("explainedRatio", component.explainedRatio());
    out.flag("noise", component.noise());
  }

  private static void writeProgress(JsonWriter out, Progress progress) throws IOException {
    out.number("loss", progress.loss());
    out.number("regret", progress.regret());
    out.number("averageRegret", progress.averageRegret());
    out.number("subspaceChange", progress.subspaceChange());
    out.count("alarms", progress.alarms());
    out.count("wildValues", progress.wildValues());
    out.count("skippedRows", progress.skippedRows());
    out.number("estimationError", progress.estimationError());
    out.number("referenceRegret", progress.referenceRegret());
  }

  private static Progress readProgress(JsonFields in) {
    return new Progress(
        in.measure("loss"),
        in.measure("regret"),
        in.measure("averageRegret"),
        in.measure("subspaceChange"),
        in.count("alarms"),
        in.count("wildValues"),
        in.count("skippedRows"),
        in.optionalNumber("estimationError"),
        in.optionalNumber("referenceRegret"));
  }
}
