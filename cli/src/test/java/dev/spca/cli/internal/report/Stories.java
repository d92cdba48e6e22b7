package dev.spca.cli.internal.report;

import dev.spca.core.CcaModel;
import dev.spca.core.Component;
import dev.spca.core.Detector;
import dev.spca.core.Incident;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.Score;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.internal.model.Rows;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import dev.spca.formats.ScoreRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Records for reports. */
public final class Stories {
  static final int FAULTY_ROW = 1_500;

  private static final SolverReport SOLVED =
      new SolverReport(SolverReport.Status.CONVERGED, 1, OptionalDouble.of(1e-5), 1, 0);

  private Stories() {}

  /** A real learner's run on four features that move together, the first of which breaks once. */
  static List<OutputRecord> learned(String key, List<String> names) {
    return learned(key, names, row -> OptionalLong.empty());
  }

  static List<OutputRecord> learned(
      String key, List<String> names, LongFunction<OptionalLong> times) {
    OnlineSparsePca learner = OnlineSparsePca.builder().components(1).features(names).build();
    RandomGenerator random = new SplittableRandom(1);
    List<OutputRecord> records = new ArrayList<>();
    for (int row = 1; row <= 3_000; row++) {
      double cause = 3 * random.nextGaussian();
      double[] values = new double[names.size()];
      Arrays.setAll(values, j -> random.nextGaussian() + (j < 4 ? cause : 0));
      values[0] += row == FAULTY_ROW ? 15 : 0;
      records.add(
          new ScoreRecord(
              key, 0, learner.scoreAndUpdate(values), times.apply(row), Optional.empty()));
      if (row % 250 == 0) {
        EstimateRecord estimate =
            new EstimateRecord(key, 0, row / 250, learner.model(), times.apply(row));
        records.add(estimate);
        records.add(MetricsRecord.of(estimate, Optional.of(learner.progress())));
      }
    }
    return records;
  }

  /**
   * An incident of ten rows in which a feature reads 90 and was expected at 70, then its scores.
   */
  static List<OutputRecord> incident(String key, long id, String culprit, Incident.Reason reason) {
    long first = 100 * id;
    Map<String, Double> blame = Map.of(culprit, 0.8);
    OptionalLong none = OptionalLong.empty();
    List<OutputRecord> records = new ArrayList<>();
    records.add(
        new IncidentRecord(
            key, 0, new Incident(id, first, none, 1, blame, Optional.empty()), none));
    Incident closed =
        new Incident(id, first, OptionalLong.of(first + 9), 1.0 + id, blame, Optional.of(reason));
    records.add(new IncidentRecord(key, 0, closed, none));
    for (long row = first; row < first + 10; row++) {
      records.add(
          new ScoreRecord(
              key,
              0,
              new Score(
                  row,
                  Optional.of(new Score.Statistics(new double[] {0}, 1, 1, 30, blame)),
                  OptionalDouble.of(10),
                  true,
                  OptionalDouble.of(1),
                  true,
                  List.of(
                      new Score.Culprit(
                          culprit, 0.8, OptionalDouble.of(90), OptionalDouble.of(70))))));
    }
    return records;
  }

  /** An open incident of two dated rows, in which these are to blame. */
  static List<OutputRecord> openIncident(Score.Culprit... culprits) {
    Map<String, Double> blame =
        Stream.of(culprits).collect(Collectors.toMap(Score.Culprit::feature, Score.Culprit::share));
    Incident open = new Incident(1, 100, OptionalLong.empty(), 2, blame, Optional.empty());
    List<OutputRecord> records = new ArrayList<>();
    records.add(new IncidentRecord("pump", 0, open, OptionalLong.empty()));
    for (long row = 100; row < 102; row++) {
      Score score =
          new Score(
              row,
              Optional.of(new Score.Statistics(new double[] {0}, 1, 1, 30, blame)),
              OptionalDouble.of(10),
              true,
              OptionalDouble.of(2),
              true,
              List.of(culprits));
      records.add(
          new ScoreRecord("pump", 0, score, OptionalLong.of(60_000 * row), Optional.empty()));
    }
    return records;
  }

  /** An estimate in which every feature has a loading in every component. */
  public static EstimateRecord dense(String key, int features, int components) {
    List<String> names = Rows.positionalNames(features);
    RandomGenerator random = new SplittableRandom(features);
    List<Component> directions = new ArrayList<>();
    for (int k = 0; k < components; k++) {
      Map<String, Double> loadings = new LinkedHashMap<>();
      names.forEach(name -> loadings.put(name, random.nextGaussian() / Math.sqrt(features)));
      directions.add(new Component(loadings, 1, 0.3 / (k + 1)));
    }
    double[] zeros = new double[features];
    Detector none =
        new Detector(
            Detector.Kind.RESIDUALS,
            new double[0][],
            zeros,
            new int[0][],
            new double[0][],
            0.01,
            List.of());
    return new EstimateRecord(
        key,
        0,
        1,
        new SparseModel("faps", 100, 0, names, zeros, zeros, directions, SOLVED, none, List.of()));
  }

  /** Two groups and a component of noise, with five eigenvalues. */
  public static EstimateRecord withNoise(String key) {
    double[] ones = {1, 1, 1, 1, 1};
    double[][] scoreCovariance = {{5, 0, 0}, {0, 3, 0}, {0, 0, 1}};
    Detector detector =
        new Detector(
            Detector.Kind.RESIDUALS,
            scoreCovariance,
            ones,
            new int[0][],
            new double[0][],
            0.01,
            List.of());
    List<Component> components =
        List.of(
            new Component(Map.of("x1", 1.0), 5, 0.48),
            new Component(Map.of("x2", 1.0), 3, 0.29),
            new Component(Map.of("x3", 0.6, "x4", 0.8), 1, 0.08, true));
    return new EstimateRecord(
        key,
        0,
        1,
        new SparseModel(
            "gradfps",
            100,
            0.1,
            Rows.positionalNames(5),
            new double[5],
            ones,
            components,
            SOLVED,
            detector,
            List.of(),
            OptionalDouble.of(0.955),
            Optional.of(new Spectrum(List.of(5.0, 3.0, 0.9, 0.6, 0.5), 10))));
  }

  static List<OutputRecord> rounds(String key, int count) {
    OptionalDouble none = OptionalDouble.empty();
    return IntStream.rangeClosed(1, count)
        .<OutputRecord>mapToObj(
            round ->
                new RoundRecord(
                    key,
                    0,
                    "faps",
                    round,
                    OptionalDouble.of(9 - 1.0 / round),
                    OptionalDouble.of(Math.exp(-0.1 * round)),
                    none,
                    none,
                    80_000L * round))
        .toList();
  }

  static CcaRecord cca(String key) {
    CcaModel.Side side =
        new CcaModel.Side(
            List.of("a", "b"),
            new double[2],
            new double[2],
            List.of(new CcaModel.Direction(Map.of("a", 1.0), 1)));
    return new CcaRecord(
        key, 0, new CcaModel(500, 0.1, side, side, new double[] {0.9}, SOLVED, List.of()));
  }
}
