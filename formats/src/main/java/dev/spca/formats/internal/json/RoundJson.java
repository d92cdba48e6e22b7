package dev.spca.formats.internal.json;

import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.util.OptionalInt;

/** The fields of {@code spca.round/1}. */
final class RoundJson {
  private RoundJson() {}

  static void write(JsonWriter out, RoundRecord round) throws IOException {
    out.text("algorithm", round.algorithm());
    out.count("round", round.round());
    out.number("objective", round.objective());
    out.number("residual", round.residual());
    out.number("consensusError", round.consensusError());
    out.number("feasibility", round.feasibility());
    out.count("bytesSent", round.bytesSent());
    if (round.workingSet().isPresent()) {
      out.count("workingSet", round.workingSet().getAsInt());
    }
  }

  static RoundRecord read(String key, long timestamp, JsonFields in) {
    return new RoundRecord(
        key,
        timestamp,
        in.text("algorithm"),
        in.count("round"),
        in.optionalNumber("objective"),
        in.optionalNumber("residual"),
        in.optionalNumber("consensusError"),
        in.optionalNumber("feasibility"),
        in.count("bytesSent"),
        in.has("workingSet") ? OptionalInt.of(in.index("workingSet")) : OptionalInt.empty());
  }
}
