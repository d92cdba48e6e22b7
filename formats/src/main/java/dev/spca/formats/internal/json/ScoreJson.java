package dev.spca.formats.internal.json;

import dev.spca.core.Score;
import dev.spca.formats.ScoreRecord;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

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
    out.number("severity", score.severity());
    out.flag("incident", score.incident());
    out.flag("critical", score.critical());
    if (!score.culprits().isEmpty()) {
      out.object("culprits", score, byCulprit(culprit -> OptionalDouble.of(culprit.share())));
      out.object("readings", score, byCulprit(Score.Culprit::reading));
      out.object("expected", score, byCulprit(Score.Culprit::expected));
    }
    if (score.culprits().stream().anyMatch(culprit -> !culprit.earlier().isEmpty())) {
      out.object("earlier", score, ScoreJson::writeEarlier);
    }
  }

  private static JsonWriter.Fields<Score> byCulprit(Function<Score.Culprit, OptionalDouble> value) {
    return (out, score) -> {
      for (Score.Culprit culprit : score.culprits()) {
        out.number(culprit.feature(), value.apply(culprit));
      }
    };
  }

  static ScoreRecord read(String key, long timestamp, JsonFields in) {
    Optional<Score.Statistics> statistics =
        in.has("scores") ? Optional.of(readStatistics(in)) : Optional.empty();
    return new ScoreRecord(
        key,
        timestamp,
        new Score(
            in.count("row"),
            statistics,
            in.optionalNumber("limit"),
            in.flag("alarm"),
            in.optionalNumber("severity"),
            in.has("incident") && in.flag("incident"),
            in.has("culprits") ? readCulprits(in) : List.of(),
            in.has("critical") && in.flag("critical")),
        in.optionalInteger("time"),
        in.has("origin") ? Optional.of(OriginJson.read(in.object("origin"))) : Optional.empty());
  }

  private static List<Score.Culprit> readCulprits(JsonFields in) {
    return in.namedNumbers("culprits").entrySet().stream()
        .map(
            share ->
                new Score.Culprit(
                    share.getKey(),
                    share.getValue(),
                    valueOf(share.getKey(), in, "readings"),
                    valueOf(share.getKey(), in, "expected"),
                    earlierOf(share.getKey(), in)))
        .toList();
  }

  private static OptionalDouble valueOf(String feature, JsonFields in, String field) {
    return in.has(field) ? in.object(field).optionalNumber(feature) : OptionalDouble.empty();
  }

  private static Score.Statistics readStatistics(JsonFields in) {
    return new Score.Statistics(
        in.numbers("scores"),
        in.number("t2"),
        in.number("q"),
        in.number("anomaly"),
        in.namedNumbers("contributions"));
  }

  private static void writeEarlier(JsonWriter out, Score score) throws IOException {
    for (Score.Culprit culprit : score.culprits()) {
      out.numbers(culprit.feature(), culprit.earlier().stream().mapToDouble(x -> x).toArray());
    }
  }

  private static List<Double> earlierOf(String feature, JsonFields in) {
    return in.has("earlier") && in.object("earlier").has(feature)
        ? Arrays.stream(in.object("earlier").numbers(feature)).boxed().toList()
        : List.of();
  }
}
