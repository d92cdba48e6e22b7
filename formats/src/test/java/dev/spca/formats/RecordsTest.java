package dev.spca.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.CcaModel;
import dev.spca.core.CcaModel.Direction;
import dev.spca.core.CcaModel.Side;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.Incident;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Progress;
import dev.spca.core.Score;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.testkit.internal.schemas.SchemaCheck;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RecordsTest {
  private static final String KEY = "a \"b\" \\ é\n😀\u2028\u0085\u0000\ud800";
  private static final long NOW = 1_700_000_000_000L;
  private static final OptionalDouble NONE = OptionalDouble.empty();
  private static final SolverReport SOLVER =
      new SolverReport(SolverReport.Status.CONVERGED, 17.9, OptionalDouble.of(3e-5), 1, 0.01);

  private static EstimateRecord estimate(Detector.Kind kind) {
    boolean regresses = kind == Detector.Kind.NEIGHBOURS;
    Detector detector =
        new Detector(
            kind,
            new double[][] {{11.9}},
            new double[] {1.0 / 3, 0.1, 2},
            regresses ? new int[][] {{}, {0}, {0, 1}} : new int[0][],
            regresses ? new double[][] {{}, {-0.75}, {1e-300, Math.PI}} : new double[0][],
            0.01,
            List.of(new Detector.Limit(0.1, 6.25), new Detector.Limit(0.01, 11.3)));
    Map<String, Double> loadings = new LinkedHashMap<>();
    loadings.put("temp", 0.6);
    loadings.put(KEY, -0.8);
    SparseModel model =
        new SparseModel(
            "online-p",
            5_000_000_000L,
            0.021,
            List.of("temp", KEY, "rpm"),
            new double[] {71.2, -0.0, 1e8 + 0.1},
            new double[] {1, 2e-23, 3},
            List.of(new Component(loadings, 11.9, 0.55)),
            SOLVER,
            detector,
            List.of("rpm is constant"));
    return new EstimateRecord(
        KEY, NOW, 12, model, regresses ? OptionalLong.of(NOW - 5) : OptionalLong.empty());
  }

  private static MetricsRecord metrics(double loss, double regret) {
    return MetricsRecord.of(
        estimate(Detector.Kind.NEIGHBOURS),
        Optional.of(
            new Progress(loss, regret, 0.026, 0.004, 7, 1, 2, OptionalDouble.of(0.2), NONE)));
  }

  static Stream<OutputRecord> records() {
    Score.Statistics statistics =
        new Score.Statistics(new double[] {4.1}, 1.4, 9.3, 31, Map.of("rpm", 0.93));
    Side side =
        new Side(
            List.of("a", "b"),
            new double[] {0, 1},
            new double[] {1, 2},
            List.of(new Direction(Map.of("b", 1.0), 0.4)));
    return Stream.of(
        estimate(Detector.Kind.NEIGHBOURS),
        estimate(Detector.Kind.RESIDUALS),
        metrics(-201234.5, 310.2),
        MetricsRecord.of(estimate(Detector.Kind.RESIDUALS), Optional.empty()),
        new ScoreRecord(
            KEY,
            NOW,
            new Score(9, Optional.of(statistics), OptionalDouble.of(11), true),
            OptionalLong.of(-1000),
            Optional.of(new Origin("plant", 2, 81))),
        new ScoreRecord(
            KEY,
            NOW,
            new Score(
                9,
                Optional.of(statistics),
                OptionalDouble.of(11),
                false,
                OptionalDouble.of(3.1),
                true,
                List.of(
                    new Score.Culprit("rpm", 0.8, OptionalDouble.of(1490), OptionalDouble.of(-2)),
                    new Score.Culprit(KEY, 0.1, NONE, NONE)))),
        new IncidentRecord(
            KEY,
            NOW,
            new Incident(7, 12, OptionalLong.empty(), 3.1, Map.of(KEY, 0.8), Optional.empty()),
            OptionalLong.of(-1000)),
        new IncidentRecord(
            KEY,
            NOW,
            new Incident(
                7, 12, OptionalLong.of(40), 9.4, Map.of(), Optional.of(Incident.Reason.LEARNED)),
            OptionalLong.empty()),
        new ScoreRecord(KEY, NOW, new Score(1, Optional.empty(), NONE, false)),
        new RejectedRecord(
            KEY,
            NOW,
            RejectionCause.WRONG_WIDTH,
            "too short",
            Origin.line("a.csv", 7),
            "1,é".getBytes(UTF_8)),
        new RejectedRecord(
            "",
            NOW,
            RejectionCause.MALFORMED,
            "not text",
            new Origin("t", 0, 0),
            new byte[] {-1, 0, -61}),
        new PathRecord("default", 7, 0.25, 12, 0.4, SolverReport.Status.CONVERGED),
        new RoundRecord(
            KEY, NOW, "thanos", 3, OptionalDouble.of(-2), NONE, OptionalDouble.of(1), NONE, 80),
        new NoticeRecord(KEY, NOW, NoticeRecord.TOO_FEW_ROWS, "2 rows are too few"),
        new CcaRecord(
            KEY, NOW, new CcaModel(500, 0.1, side, side, new double[] {0.9}, SOLVER, List.of())));
  }

  @Test
  void aScoreOfTheFirstReleaseIsOutsideAnyIncident() {
    String old =
        """
        {"schema":"spca.score/1","key":"k","timestamp":0,"row":1,"alarm":false,"warmingUp":true}""";
    assertThat(SchemaCheck.violations(old)).isEmpty();
    assertThat(json(parse(old)))
        .isEqualTo(old.replace("}", ",\"incident\":false,\"critical\":false}"));
  }

  private static String json(OutputRecord record) {
    return new String(Records.toJson(record), UTF_8);
  }

  private static OutputRecord parse(String json) {
    return Records.parse(json.getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("records")
  void aRecordComesBackExactly(OutputRecord record) {
    OutputRecord read = Records.parse(Records.toJson(record));
    assertThat(read).usingRecursiveComparison().withStrictTypeChecking().isEqualTo(record);
    assertThat(json(read)).isEqualTo(json(record));
  }

  @ParameterizedTest
  @MethodSource("records")
  void aRecordIsOneLineThatMeetsItsSchema(OutputRecord record) {
    assertThat(json(record)).doesNotContainPattern("\\R|\\p{Cc}");
    assertThat(SchemaCheck.violations(json(record))).isEmpty();
    assertThat(SchemaCheck.violations(json(record).replace("\"timestamp\"", "\"time\"")))
        .isNotEmpty();
  }

  @ParameterizedTest
  @MethodSource("records")
  void unknownFieldsAreIgnored(OutputRecord record) {
    String extended = "{\"later\":{\"a\":[1,null]}," + json(record).substring(1);
    assertThat(json(parse(extended))).isEqualTo(json(record));
  }

  @ParameterizedTest
  @MethodSource("records")
  void anyDamageIsRefusedWithAMessageOrLeavesAReadableRecord(OutputRecord record) {
    Random random = new Random(1);
    byte[] replacements = "0-9e\"[]{},:n ".getBytes(UTF_8);
    for (int trial = 0; trial < 500; trial++) {
      byte[] bytes = Records.toJson(record);
      bytes[random.nextInt(bytes.length)] = replacements[random.nextInt(replacements.length)];
      try {
        assertThat(Records.parse(bytes)).hasSameClassAs(record);
      } catch (InvalidInputException e) {
        assertThat(e.getMessage()).containsAnyOf("record", "schema").doesNotContain("\n");
      }
    }
  }

  @Test
  void anEstimateReadBackScoresAsTheOriginalDoes() {
    EstimateRecord estimate = estimate(Detector.Kind.NEIGHBOURS);
    EstimateRecord read = (EstimateRecord) parse(json(estimate));
    double[] row = {70, 1e-23, 1e8};
    assertThat(read.model().scorer().score(row))
        .usingRecursiveComparison()
        .isEqualTo(estimate.model().scorer().score(row));
  }

  @Test
  void nonFiniteNumbersNeverReachTheJson() {
    String json = json(metrics(Double.NEGATIVE_INFINITY, Double.NaN));
    assertThat(json).doesNotContain("NaN", "Infinity");
    assertThat(SchemaCheck.violations(json)).isEmpty();
    Progress progress = ((MetricsRecord) parse(json)).progress().orElseThrow();
    assertThat(progress.loss()).isEqualTo(-Double.MAX_VALUE);
    assertThat(progress.regret()).isNaN();
  }

  @Test
  void metricsListTheGreatestLoadingsFirst() {
    assertThat(metrics(0, 0).components().get(0).topLoadings().values()).containsExactly(-0.8, 0.6);
  }

  @Test
  void metricsCarryTheKeptVarianceAndNoLoadingsOfNoise() {
    SparseModel plain = estimate(Detector.Kind.RESIDUALS).model();
    Component noise = new Component(Map.of("rpm", 1.0), 1, 0.05, true);
    SparseModel model =
        new SparseModel(
            "online-p",
            9,
            0.1,
            plain.features(),
            plain.center(),
            plain.scale(),
            List.of(plain.components().get(0), noise),
            SOLVER,
            plain.detector(),
            List.of(),
            OptionalDouble.of(0.93),
            Optional.empty());
    String json = json(MetricsRecord.of(new EstimateRecord("k", NOW, 1, model), Optional.empty()));
    assertThat(SchemaCheck.violations(json)).isEmpty();
    MetricsRecord read = (MetricsRecord) parse(json);
    assertThat(read.keptVariance()).hasValue(0.93);
    assertThat(read.components().get(1))
        .isEqualTo(new MetricsRecord.ComponentSummary(Map.of(), 0.05, true));

    String released = json.replaceAll(",\"keptVariance\":0.93|,\"noise\":\\w+", "");
    assertThat(SchemaCheck.violations(released)).isEmpty();
    MetricsRecord old = (MetricsRecord) parse(released);
    assertThat(old.keptVariance()).isEmpty();
    assertThat(old.components()).hasSize(2).noneMatch(MetricsRecord.ComponentSummary::noise);
  }

  @Test
  void aScoreSaysWhenTheModelIsWarmingUp() {
    assertThat(json(new ScoreRecord("k", NOW, new Score(1, Optional.empty(), NONE, false))))
        .contains("\"warmingUp\":true");
  }

  @Test
  void theSchemaListsEveryRejectionCause() {
    for (RejectionCause cause : RejectionCause.values()) {
      OutputRecord record =
          new RejectedRecord("k", NOW, cause, "why", Origin.line("f", 1), new byte[0]);
      assertThat(SchemaCheck.violations(json(record))).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          spca.estimate/1 | spca.estimate/2 | expected schema spca.estimate/1, found 'spca.estimate/2'
          spca.estimate/1 | other/1         | is not one that this release
          "rows":         | "count":        | field rows is missing
          "temp":0.6      | "heat":0.6      | components[0].loadings names the unknown feature 'heat'
          [71.2,          | [               | field center has 2 values, not 3
          [71.2,          | [1e999,         | field center must be a list of numbers
          [0,1]]          | [0,2]]          | detector.neighbours may list earlier features only
          [[11.9]]        | [[11.9,1]]      | detector.scoreCovariance must have a row and a column
          "converged"     | "fine"          | solver.status has the unknown value 'fine'
          ]]}}            | ]]              | not valid JSON: Unexpected end-of-input
          ]]}}            | ]]}}{}          | not valid JSON
          """)
  void aDamagedEstimateIsRefusedWithTheCause(String intact, String damaged, String message) {
    String json = json(estimate(Detector.Kind.NEIGHBOURS)).replace(intact, damaged);
    assertThatThrownBy(() -> parse(json))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void whatIsNoObjectIsRefused() {
    for (String text : List.of("", "null", "[1]", "[".repeat(20_000))) {
      assertThatThrownBy(() -> parse(text)).isInstanceOf(InvalidInputException.class);
    }
    assertThatThrownBy(() -> Records.parse(new byte[] {-1})).hasMessageContaining("UTF-8");
  }
}
