package dev.spca.formats.internal.json;

import dev.spca.core.Breadth;
import dev.spca.core.Component;
import dev.spca.core.Season;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.Stability;
import dev.spca.core.Transform;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.formats.EstimateRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The fields of {@code spca.estimate/1}. */
final class EstimateJson {
  private EstimateJson() {}

  static void write(JsonWriter out, EstimateRecord estimate) throws IOException {
    SparseModel model = estimate.model();
    out.count("sequence", estimate.sequence());
    out.count("rows", model.rows());
    out.integer("time", estimate.time());
    out.text("algorithm", model.algorithm());
    out.number("lambda", model.lambda());
    out.number("keptVariance", model.keptVariance());
    if (model.spectrum().isPresent()) {
      Spectrum spectrum = model.spectrum().get();
      out.numbers("eigenvalues", spectrum.eigenvalues().stream().mapToDouble(x -> x).toArray());
      out.number("totalVariance", spectrum.totalVariance());
    }
    out.objects("components", model.components(), EstimateJson::writeComponent);
    out.object("solver", model.solver(), SolverJson::write);
    out.texts("warnings", model.warnings());
    new FeatureSpace(model.features(), model.center(), model.scale()).write(out);
    out.object("detector", model.detector(), DetectorJson::write);
    if (model.transform().isPresent()) {
      out.text("transform", model.transform().get().toString());
    }
    if (model.breadth().isPresent()) {
      out.count("namesSeen", model.breadth().get().namesSeen());
      out.count("namesTracked", model.features().size());
      out.object("untracked", model.breadth().get(), EstimateJson::writeUntracked);
    }
    if (model.season().isPresent()) {
      out.object("season", model.season().get(), EstimateJson::writeSeason);
    }
  }

  static EstimateRecord read(String key, long timestamp, JsonFields in) {
    FeatureSpace space = FeatureSpace.read(in);
    List<Component> components =
        in.objects(
            "components",
            c ->
                new Component(
                    space.loadings(c),
                    c.number("variance"),
                    c.number("explainedRatio"),
                    c.has("noise") && c.flag("noise"),
                    c.has("stability")
                        ? Optional.of(
                            new Stability(c.number("stability"), c.namedNumbers("chosen")))
                        : Optional.empty()));
    SparseModel model =
        ModelBuilder.of(in.text("algorithm"), in.count("rows"), in.number("lambda"))
            .features(space.features(), space.center(), space.scale())
            .components(components)
            .solver(SolverJson.read(in.object("solver")))
            .detector(
                DetectorJson.read(
                    in.object("detector"), space.features().size(), components.size()))
            .warnings(in.texts("warnings"))
            .variance(
                in.optionalNumber("keptVariance"),
                in.has("eigenvalues") ? Optional.of(readSpectrum(in)) : Optional.empty())
            .transform(in.has("transform") ? readTransform(in) : Transform.NONE)
            .breadth(in.has("untracked") ? Optional.of(readBreadth(in)) : Optional.empty())
            .season(
                in.has("season")
                    ? Optional.of(readSeason(in.object("season"), space.features().size()))
                    : Optional.empty())
            .build();
    return new EstimateRecord(
        key, timestamp, in.count("sequence"), model, in.optionalInteger("time"));
  }

  private static Spectrum readSpectrum(JsonFields in) {
    return new Spectrum(
        Arrays.stream(in.numbers("eigenvalues")).boxed().toList(), in.number("totalVariance"));
  }

  private static void writeComponent(JsonWriter out, Component component) throws IOException {
    out.namedNumbers("loadings", component.loadings());
    out.number("variance", component.variance());
    out.number("explainedRatio", component.explainedRatio());
    out.flag("noise", component.noise());
    if (component.stability().isPresent()) {
      out.number("stability", component.stability().get().similarity());
      out.namedNumbers("chosen", component.stability().get().shares());
    }
  }

  private static Transform readTransform(JsonFields in) {
    String name = in.text("transform");
    return Stream.of(Transform.values())
        .filter(each -> each.toString().equals(name))
        .findFirst()
        .orElseThrow(() -> in.damaged("transform", "is one that this release does not know"));
  }

  private static void writeUntracked(JsonWriter out, Breadth breadth) throws IOException {
    out.flag("absentIsZero", breadth.absentIsZero());
    out.texts("names", breadth.untracked());
    out.numbers("means", breadth.means());
    out.numbers("deviations", breadth.deviations());
    out.number("meanLimit", breadth.meanLimit());
    out.number("peakLimit", breadth.peakLimit());
  }

  private static Breadth readBreadth(JsonFields estimate) {
    JsonFields in = estimate.object("untracked");
    List<String> names = in.texts("names");
    return new Breadth(
        estimate.count("namesSeen"),
        in.flag("absentIsZero"),
        names,
        in.numbers("means", names.size()),
        in.numbers("deviations", names.size()),
        in.optionalNumber("meanLimit"),
        in.optionalNumber("peakLimit"));
  }

  private static void writeSeason(JsonWriter out, Season season) throws IOException {
    out.count("periodSeconds", season.period().toSeconds());
    out.numberRows("baseline", season.baseline());
  }

  private static Season readSeason(JsonFields in, int features) {
    double[][] baseline = in.measureRows("baseline");
    in.require(
        Stream.of(baseline).allMatch(slot -> slot.length == 0 || slot.length == features),
        "baseline",
        "must have a value for each feature");
    return new Season(Duration.ofSeconds(in.index("periodSeconds")), baseline);
  }
}
