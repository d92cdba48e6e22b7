package dev.spca.flink.internal.sql;

import static org.apache.flink.table.api.DataTypes.ARRAY;
import static org.apache.flink.table.api.DataTypes.BIGINT;
import static org.apache.flink.table.api.DataTypes.BOOLEAN;
import static org.apache.flink.table.api.DataTypes.DOUBLE;
import static org.apache.flink.table.api.DataTypes.FIELD;
import static org.apache.flink.table.api.DataTypes.MAP;
import static org.apache.flink.table.api.DataTypes.ROW;
import static org.apache.flink.table.api.DataTypes.STRING;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.utils.DataTypeUtils;
import org.apache.flink.types.Row;
import org.jspecify.annotations.Nullable;

/** One row for each of the input's, with its score and the incident that it opens or closes. */
public record ScoresTable() implements ResultTable {
  private static final DataType TYPE =
      Remarks.after(
          FIELD("row_no", BIGINT()),
          FIELD("scores", ARRAY(DOUBLE())),
          FIELD("t2", DOUBLE()),
          FIELD("q", DOUBLE()),
          FIELD("anomaly", DOUBLE()),
          FIELD("contributions", MAP(STRING(), DOUBLE())),
          FIELD("alarm_limit", DOUBLE()),
          FIELD("alarm", BOOLEAN()),
          FIELD("severity", DOUBLE()),
          FIELD("in_incident", BOOLEAN()),
          FIELD("culprits", MAP(STRING(), DOUBLE())),
          FIELD(
              "incident",
              ROW(
                  FIELD("id", BIGINT()),
                  FIELD("state", STRING()),
                  FIELD("first_row", BIGINT()),
                  FIELD("last_row", BIGINT()),
                  FIELD("severity", DOUBLE()),
                  FIELD("culprits", MAP(STRING(), DOUBLE())),
                  FIELD("reason", STRING()))));

  private static final int WIDTH = TYPE.getChildren().size();

  /** A column that has been added comes last, so that the others keep their places. */
  private static final DataType WITH_TIER =
      DataTypeUtils.appendRowFields(TYPE, List.of(FIELD("critical", BOOLEAN())));

  @Override
  public DataType type() {
    return WITH_TIER;
  }

  @Override
  public RowProcessor.Scores scores() {
    return RowProcessor.Scores.ALL;
  }

  @Override
  public boolean passesColumns() {
    return true;
  }

  @Override
  public List<Row> rows(List<OutputRecord> records) {
    Score score = null;
    Row incident = null;
    for (OutputRecord record : records) {
      if (record instanceof ScoreRecord scored) {
        score = scored.score();
      } else if (record instanceof IncidentRecord changed) {
        incident = row(changed.incident());
      }
    }
    Row row = score == null ? new Row(WIDTH) : row(score, incident);
    Remarks.fill(row, records);
    return List.of(Row.join(row, Row.of(score == null ? null : Boolean.valueOf(score.critical()))));
  }

  private static Row row(Score score, @Nullable Row incident) {
    Optional<Score.Statistics> statistics = score.statistics();
    Map<String, Double> culprits = new LinkedHashMap<>();
    score.culprits().forEach(culprit -> culprits.put(culprit.feature(), culprit.share()));
    return Row.of(
        score.row(),
        statistics.map(s -> Arrays.stream(s.scores()).boxed().toArray(Double[]::new)).orElse(null),
        statistics.map(Score.Statistics::t2).orElse(null),
        statistics.map(Score.Statistics::q).orElse(null),
        statistics.map(Score.Statistics::anomaly).orElse(null),
        statistics.map(Score.Statistics::contributions).orElse(null),
        orNull(score.limit()),
        score.alarm(),
        orNull(score.severity()),
        score.incident(),
        culprits,
        incident,
        null,
        null);
  }

  private static Row row(Incident incident) {
    return Row.of(
        incident.id(),
        incident.isOpen() ? "open" : "closed",
        incident.firstRow(),
        incident.isOpen() ? null : incident.lastRow().orElseThrow(),
        incident.severity(),
        incident.culprits(),
        incident.reason().map(reason -> reason.name().toLowerCase(Locale.ROOT)).orElse(null));
  }

  private static @Nullable Double orNull(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }
}
