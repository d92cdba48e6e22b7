package dev.spca.formats.internal.json;

import dev.spca.core.CcaModel;
import dev.spca.core.CcaModel.Direction;
import dev.spca.core.CcaModel.Side;
import dev.spca.formats.CcaRecord;
import java.io.IOException;
import java.util.List;

/** The fields of {@code spca.cca/1}. */
final class CcaJson {
  private CcaJson() {}

  static void write(JsonWriter out, CcaRecord record) throws IOException {
    CcaModel cca = record.model();
    out.count("rows", cca.rows());
    out.number("lambda", cca.lambda());
    out.numbers("correlations", cca.correlations());
    out.object("solver", cca.solver(), SolverJson::write);
    out.texts("warnings", cca.warnings());
    out.object("x", cca.x(), CcaJson::writeSide);
    out.object("y", cca.y(), CcaJson::writeSide);
  }

  static CcaRecord read(String key, long timestamp, JsonFields in) {
    double[] correlations = in.numbers("correlations");
    return new CcaRecord(
        key,
        timestamp,
        new CcaModel(
            in.count("rows"),
            in.number("lambda"),
            readSide(in.object("x"), correlations.length),
            readSide(in.object("y"), correlations.length),
            correlations,
            SolverJson.read(in.object("solver")),
            in.texts("warnings")));
  }

  private static void writeSide(JsonWriter out, Side side) throws IOException {
    out.objects("components", side.components(), CcaJson::writeDirection);
    new FeatureSpace(side.features(), side.center(), side.scale()).write(out);
  }

  private static void writeDirection(JsonWriter out, Direction direction) throws IOException {
    out.namedNumbers("loadings", direction.loadings());
    out.number("length", direction.length());
  }

  private static Side readSide(JsonFields in, int pairs) {
    FeatureSpace space = FeatureSpace.read(in);
    List<Direction> components =
        in.objects("components", c -> new Direction(space.loadings(c), c.number("length")));
    in.require(components.size() == pairs, "components", "must hold one for each correlation");
    return new Side(space.features(), space.center(), space.scale(), components);
  }
}
