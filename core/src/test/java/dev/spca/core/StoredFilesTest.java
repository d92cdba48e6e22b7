package dev.spca.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.spca.core.internal.linalg.Matrix;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The models and learners that a release saved open whole. The fixtures are never changed; {@code
 * -Dspca.fixtures=VERSION} writes those of a new version.
 */
@ParameterizedClass(name = "format {0}")
@ValueSource(ints = {2, 3})
class StoredFilesTest {
  /** Inside the second fault, after a model has been renewed in it, and inside a mini-batch. */
  private static final int STOP = 1230;

  private static final double[][] ROWS = rows();

  @Parameter int version;

  /** From java.util.Random, whose sequence is fixed for good. */
  private static double[][] rows() {
    Random random = new Random(1);
    double[][] rows = new double[1700][7];
    for (int i = 0; i < rows.length; i++) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      Arrays.setAll(rows[i], j -> j < 6 ? 10 + causes[j / 3] + random.nextGaussian() : 5);
      rows[i][1] += (i >= 700 && i < 720) || (i >= 1180 && i < 1260) ? 15 : 0;
      rows[i][4] = i % 97 == 50 ? Double.NaN : rows[i][4];
    }
    return rows;
  }

  private static OnlineSparsePca untilTheStop(OnlineAlgorithm algorithm) {
    OnlineSparsePca learner =
        OnlineSparsePca.builder()
            .algorithm(algorithm)
            .features(List.of("a", "b", "c", "d", "e", "f", "fixed"))
            .standardize(true)
            .halfLife(3000)
            .solveEvery(200)
            .alarmAfter(2)
            .sensitivity(0.9)
            .reference(Matrix.of(7, 2, (j, k) -> j / 3 == k ? 1 : 0).toRows())
            .build();
    learner.update(Arrays.copyOf(ROWS, STOP));
    assertThat(learner.isReady()).isTrue();
    return learner;
  }

  private interface Saver {
    void save(Path file) throws IOException;
  }

  private Path fixture(String name, Saver saver) throws IOException {
    Path file = Path.of("src/test/resources/format-" + version, name);
    if (version == Integer.getInteger("spca.fixtures", 0)) {
      assertThat(file).doesNotExist();
      Files.createDirectories(file.getParent());
      saver.save(file);
    }
    return file;
  }

  @Test
  void aModelHasEveryField() throws IOException {
    SparseModel model = untilTheStop(OnlineAlgorithm.ONLINE_P).model();

    assertNearly(SparseModel.load(fixture("pump.model", model::save)), model);
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void aLearnerCarriesOnInsideItsIncident(OnlineAlgorithm algorithm) throws IOException {
    OnlineSparsePca whole = untilTheStop(algorithm);
    OnlineSparsePca loaded = OnlineSparsePca.load(fixture(algorithm + ".learner", whole::save));

    assertThat(loaded.openIncident().orElseThrow().firstRow()).isBetween(1181L, 1183L);
    List<Record> found = results(loaded);
    List<Record> wanted = results(whole);
    assertNearly(found, wanted);
    assertThat(scores(found).map(StoredFilesTest::firstCulprit).toList())
        .isEqualTo(scores(wanted).map(StoredFilesTest::firstCulprit).toList());
    assertThat(meanSeverity(found)).isCloseTo(meanSeverity(wanted), withinPercentage(2));
  }

  private static List<Record> results(OnlineSparsePca learner) {
    List<Record> results = new ArrayList<>(List.of(learner.model(), learner.progress()));
    learner.onIncident(results::add);
    Arrays.stream(ROWS, STOP, ROWS.length).map(learner::scoreAndUpdate).forEach(results::add);
    results.addAll(List.of(learner.model(), learner.progress()));
    return results;
  }

  /**
   * Another processor's BLAS rounds differently. Before format 3 an incident had no weight, and an
   * earlier fault counted as a habit of spikes, which moves the severities and the shares of the
   * blame.
   */
  private <T> void assertNearly(T actual, T expected) {
    BiPredicate<Double, Double> close = (a, b) -> Math.abs(a - b) <= 1e-6 * (1 + Math.abs(b));
    assertThat(actual)
        .usingRecursiveComparison()
        .ignoringFieldsMatchingRegexes(
            ".*solver.(seconds|rounds)", version < 3 ? ".*(critical|severity|culprits)" : "none")
        .withEqualsForType(close, Double.class)
        .withEqualsForType(
            (a, b) -> a.isPresent() == b.isPresent() && close.test(a.orElse(0), b.orElse(0)),
            OptionalDouble.class)
        .withEqualsForType(
            (a, b) ->
                a.length == b.length
                    && IntStream.range(0, a.length).allMatch(j -> close.test(a[j], b[j])),
            double[].class)
        .isEqualTo(expected);
  }

  private static Optional<String> firstCulprit(Score score) {
    return score.culprits().stream().map(Score.Culprit::feature).findFirst();
  }

  private static Stream<Score> scores(List<Record> results) {
    return results.stream().filter(Score.class::isInstance).map(Score.class::cast);
  }

  private static double meanSeverity(List<Record> results) {
    return scores(results)
        .mapToDouble(score -> score.severity().orElseThrow())
        .average()
        .orElseThrow();
  }
}
