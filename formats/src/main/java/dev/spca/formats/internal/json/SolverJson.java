package dev.spca.formats.internal.json;

import dev.spca.core.SolverReport;
import java.io.IOException;

/** The {@code solver} object, which several records hold. */
final class SolverJson {
  private SolverJson() {}

  static void write(JsonWriter out, SolverReport solver) throws IOException {
    out.text("status", solver.status().label());
    out.number("objective", solver.objective());
    out.number("gap", solver.gap());
    out.count("rounds", solver.rounds());
    out.number("seconds", solver.seconds());
  }

  static SolverReport read(JsonFields in) {
    return new SolverReport(
        in.choice("status", SolverReport.Status.values(), SolverReport.Status::label),
        in.measure("objective"),
        in.optionalNumber("gap"),
        in.count("rounds"),
        in.number("seconds"));
  }
}
