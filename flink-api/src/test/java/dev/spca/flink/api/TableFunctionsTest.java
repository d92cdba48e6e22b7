package dev.spca.flink.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.Component;
import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.flink.Flinks;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TableFunctionsTest {
  private static final String OPTIONS =
      " --alarm-rate 0.02 --standardize\n  --half-life=2000 --emit-every 500";

  @TempDir Path folder;

  private Collected<Row> scores = new Collected<>();
  private Collected<Row> loadings = new Collected<>();

  private static StreamTableEnvironment tables(StreamExecutionEnvironment env, int count) {

    StreamTableEnvironment tables = StreamTableEnvironment.create(env);
    tables.executeSql("CREATE FUNCTION spca_scores AS 'dev.spca.flink.sql.ScoresFunction'");
    tables.executeSql("CREATE FUNCTION spca_loadings AS 'dev.spca.flink.sql.LoadingsFunction'");
    var number = Types.DOUBLE;
    String[] names = {"pump", "a", "b", "c", "d", "e", "f"};
    tables.createTemporaryView(
        "readings",
        Pumps.source(env, count)
            .map(
                TableFunctionsTest::row,
                Types.ROW_NAMED(
                    names, Types.STRING, number, number, number, number, number, number))
            .setParallelism(1),
        Schema.newBuilder()
            .columnByMetadata("ts", DataTypes.TIMESTAMP_LTZ(3), "rowtime")
            .watermark("ts", "SOURCE_WATERMARK()")
            .build());
    return tables;
  }

  private static Row row(Pumps.Reading reading) {
    Row row = new Row(7);
    row.setField(0, reading.pump());
    for (int j = 0; j < 6; j++) {
      row.setField(j + 1, Double.isNaN(reading.values()[j]) ? null : reading.values()[j]);
    }
    return row;
  }

  private Flinks.Running run(Configuration job, int count, String options) {
    StreamExecutionEnvironment env = Flinks.environment(job);
    StreamTableEnvironment tables = tables(env, count);
    String call = "SELECT * FROM %s(TABLE readings PARTITION BY pump, DESCRIPTOR(%s), '%s')";
    scores.from(tables.toDataStream(tables.sqlQuery(call.formatted("spca_scores", "", options))));
    loadings.from(
        tables.toDataStream(
            tables.sqlQuery(call.formatted("spca_loadings", "a, b, c, d, e, f", options))));
    return Flinks.submit(env);
  }

  private String runToSavepoint() throws Exception {
    try (Flinks.Running job = run(new Configuration(), Pumps.STOP, OPTIONS)) {
      await()
          .atMost(Flinks.PATIENCE)
          .until(() -> job.result().isDone() || scores.values().size() == Pumps.STOP);
      if (job.result().isDone()) {
        job.finish();
      }
      return job.stopWithSavepoint(folder);
    }
  }

  @ParameterizedTest
  @MethodSource("dev.spca.flink.api.Savepoints#versions")
  void aReleasesSavepointCarriesOnInsideItsIncident(int version) throws Exception {
    Configuration restored = Savepoints.of(version, "sql", this::runToSavepoint);
    scores = new Collected<>();
    loadings = new Collected<>();

    run(restored, Pumps.COUNT, OPTIONS).finish();

    List<OutputRecord> expected = Pumps.expected();
    Savepoints.assertEndsWith(
        version,
        of(expected, "north", IncidentRecord.class).map(each -> incident(each)).toList(),
        with(scores, "north", "incident").map(TableFunctionsTest::incident).toList());
    Savepoints.assertEndsWith(
        version,
        of(expected, "south", EstimateRecord.class).flatMap(each -> loadings(each)).toList(),
        with(loadings, "south", "feature").map(TableFunctionsTest::loading).toList());
  }

  @Test
  void theyGiveTheEnginesResultsThroughARestoreOnAnotherBackend() throws Exception {
    Configuration restored =
        new Configuration()
            .set(StateBackendOptions.STATE_BACKEND, "rocksdb")
            .set(StateRecoveryOptions.SAVEPOINT_PATH, runToSavepoint());
    run(restored, Pumps.COUNT, OPTIONS).finish();

    List<OutputRecord> expected = Pumps.expected();
    for (String key : Pumps.KEYS) {
      assertThat(with(scores, key, "row_no").map(TableFunctionsTest::score).toList())
          .isEqualTo(of(expected, key, ScoreRecord.class).map(each -> score(each)).toList());
      assertThat(with(scores, key, "incident").map(TableFunctionsTest::incident).toList())
          .isEqualTo(of(expected, key, IncidentRecord.class).map(each -> incident(each)).toList());
      assertThat(with(loadings, key, "feature").map(TableFunctionsTest::loading).toList())
          .isEqualTo(
              of(expected, key, EstimateRecord.class).flatMap(each -> loadings(each)).toList());
    }
    assertThat(scores.timed())
        .allMatch(row -> Instant.ofEpochMilli(row.time()).equals(row.value().getField("ts")));
    assertThat(
            with(scores, "north", "incident").map(row -> incident(row).get(1)).map(String::valueOf))
        .contains("open", "closed");
    for (Collected<Row> result : List.of(scores, loadings)) {
      assertThat(with(result, "south", "rejected").map(row -> row.getField("rejected")))
          .containsExactly("out-of-range: f is 1.0E200, too large to square");
    }

    assertThatThrownBy(run(restored, Pumps.COUNT, OPTIONS + " --components 3")::finish)
        .hasStackTraceContaining("components 2, and now it is 3");
  }

  @Test
  void aTableWithoutPartitionsIsOneModelOfItsNumericColumns() throws Exception {
    StreamExecutionEnvironment env = Flinks.environment(new Configuration());
    StreamTableEnvironment tables = tables(env, Pumps.COUNT);
    tables.executeSql(
        """
        CREATE VIEW typed AS SELECT pump, CAST(a AS FLOAT) a, CAST(b AS DECIMAL(9, 2)) b,
          CAST(c AS TINYINT) c, CAST(a AS SMALLINT) d, CAST(b AS INT) e, CAST(c AS BIGINT) f,
          a > 0 g FROM readings""");
    loadings.from(
        tables.toDataStream(
            tables.sqlQuery(
                """
                SELECT * FROM spca_loadings(input => TABLE typed, features => DESCRIPTOR(),
                  options => '--components 1 --algorithm online-t --standardize')
                WHERE rows_seen = 3300""")));

    Flinks.submit(env).finish();

    assertThat(loadings.values())
        .allMatch(row -> Math.abs(row.<Double>getFieldAs("loading") - 0.38) < 0.06)
        .extracting(row -> row.getField("feature"))
        .containsExactly("a", "b", "c", "d", "e", "f", "g");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          a, z    | options => ''                      | 'z', but the table's columns are
          a, a    | options => ''                      | 'a' twice
          a, pump | options => ''                      | 'pump' is of type STRING
          a, b    | options => '--components 3'        | --components is 3
          a, b    | options => '--half-life 1'         | --half-life must be at least 10 rows
          a, b    | options => '--half-life'           | --half-life needs a value
          a, b    | options => '--halflife 100'        | unknown option '--halflife'
          a, b    | options => '--standardize=no'      | --standardize takes no value
          a, b    | options => '--lambda 1 --lambda 2' | --lambda is given twice
          a, b    | options => UUID()                  | options => a literal
          a, b    | options => 3                       | options
          a, b    | option => '--standardize'          | give options =>
          a, b    | options => '', on_time => DESCRIPTOR(ts) | leave out on_time
          """)
  void aMistakeIsRefusedByNameAsTheJobIsBuilt(String features, String options, String message) {
    StreamTableEnvironment tables = tables(Flinks.environment(new Configuration()), 1);
    String query =
        "SELECT * FROM spca_scores(input => TABLE readings PARTITION BY pump, features => DESCRIPTOR(%s), %s)";

    assertThatThrownBy(
            () -> tables.toDataStream(tables.sqlQuery(query.formatted(features, options))))
        .isInstanceOf(ValidationException.class)
        .hasStackTraceContaining(message);
  }

  private static Stream<Row> with(Collected<Row> rows, String key, String column) {
    return rows.values().stream()
        .filter(row -> key.equals(row.getField("pump")) && row.getField(column) != null);
  }

  private static <T> Stream<T> of(List<OutputRecord> records, String key, Class<T> kind) {
    return records.stream()
        .filter(record -> record.key().equals(key) && kind.isInstance(record))
        .map(kind::cast);
  }

  private static List<?> fields(Row row, String names) {
    return Stream.of(names.split(" ", -1)).map(row::getField).toList();
  }

  private static List<?> score(Row row) {
    Double[] scores = row.getFieldAs("scores");
    return List.of(
        row.<Instant>getFieldAs("ts").toEpochMilli(),
        Arrays.toString(scores),
        fields(row, "row_no t2 q anomaly contributions alarm_limit alarm"),
        fields(row, "severity in_incident culprits"));
  }

  private static List<?> score(ScoreRecord record) {
    Score score = record.score();
    var statistics = score.statistics();
    return List.of(
        record.time().orElseThrow(),
        Arrays.toString(statistics.map(Score.Statistics::scores).orElse(null)),
        Arrays.asList(
            score.row(),
            statistics.map(Score.Statistics::t2).orElse(null),
            statistics.map(Score.Statistics::q).orElse(null),
            statistics.map(Score.Statistics::anomaly).orElse(null),
            statistics.map(Score.Statistics::contributions).orElse(null),
            orNull(score.limit()),
            score.alarm()),
        Arrays.asList(
            orNull(score.severity()),
            score.incident(),
            score.culprits().stream()
                .collect(Collectors.toMap(Score.Culprit::feature, Score.Culprit::share))));
  }

  private static Double orNull(OptionalDouble value) {
    return value.isPresent() ? value.getAsDouble() : null;
  }

  private static List<?> incident(Row row) {
    return fields(
        row.getFieldAs("incident"), "id state first_row last_row severity culprits reason");
  }

  private static List<?> incident(IncidentRecord record) {
    Incident incident = record.incident();
    boolean open = incident.isOpen();
    return Arrays.asList(
        incident.id(),
        open ? "open" : "closed",
        incident.firstRow(),
        open ? null : incident.lastRow().orElseThrow(),
        incident.severity(),
        new HashMap<>(incident.culprits()),
        open ? null : incident.reason().orElseThrow().name().toLowerCase(Locale.ROOT));
  }

  private static List<?> loading(Row row) {
    return fields(row, "estimate rows_seen component feature loading explained_ratio noise");
  }

  private static Stream<List<?>> loadings(EstimateRecord estimate) {
    List<List<?>> rows = new ArrayList<>();
    List<Component> components = estimate.model().components();
    for (Component component : components) {
      component
          .loadings()
          .forEach(
              (feature, loading) ->
                  rows.add(
                      List.of(
                          estimate.sequence(),
                          estimate.model().rows(),
                          components.indexOf(component) + 1,
                          feature,
                          loading,
                          component.explainedRatio(),
                          component.noise())));
    }
    return rows.stream();
  }
}
