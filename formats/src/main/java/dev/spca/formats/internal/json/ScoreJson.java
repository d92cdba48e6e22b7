package dev.spca.formats.internal.json;

import dev.spca.core.Score;
import dev.spca.formats.ScoreRecord;
import java.io.IOException;
import java.util.Optional;

/** The fields of {@code spca.score/1}. */
final class ScoreJson {
  private ScoreJson() {}

  static void write(JsonWriter out, ScoreRecord record) throws IOException {
    Score score = record.score();
    out.count("row", score.row());
    out.integer("time", record.time());
    if (record.origin().isPresent()) {
      out.object("origin", record.origin().get(), OriginJson::write);
    }
    out.flag("alarm", score.alarm());
    out.flag("warmingUp", score.warmingUp());
    out.number("limit", score.limit());
    if (score.statistics().isPresent()) {
      Score.Statistics statistics = score.statistics().get();
      out.number("anomaly", statistics.anomaly());
      out.number("t2", statistics.t2());
      out.number("q", statistics.q());
      out.numbers("scores", statistics.scores());
      out.namedNumbers("contributions", statistics.contributions());
    }
  }

  static ScoreRecord read(String key, long timestamp, JsonFields in) {
    Optional<Score.Statistics> statistics =
        in.has("scores") ? Optional.of(readStatistics(in)) : Optional.empty();
    return new ScoreRecord(
        key,
        timestamp,
        new Score(in.count("row"), statistics, in.optionalNumber("limit"), in.flag("alarm")),
        in.optionalInteger("time"),
        in.has("origin") ? Optional.of(OriginJson.read(in.object("origin"))) : Optional.empty());
  }

  private static Score.Statistics readStatistics(JsonFields in) {
    return new Score.Statistics(
        in.numbers("scores"),
        in.number("t2"),
        in.number("q"),
        in.number("anomaly"),
        in.namedNumbers("contributions"));
  }
}
