package dev.spca.cli.internal.generate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.spca.cli.internal.Invocation;
import dev.spca.cli.internal.Tables;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GenerateCommandTest {
  @TempDir Path folder;

  private Matrix generate(String arguments) throws IOException {
    Path file = folder.resolve("rows.csv");
    Invocation.of(
            Stream.concat(
                    Stream.of(("generate " + arguments).split(" ")), Stream.of("--output", file))
                .toArray())
        .output();
    return Tables.matrix(file);
  }

  private static Matrix standardized(Matrix rows) {
    double[] means =
        IntStream.range(0, rows.columns())
            .mapToDouble(j -> Vectors.sum(rows.column(j)) / rows.rows())
            .toArray();
    return Matrix.of(rows.rows(), rows.columns(), (i, j) -> rows.get(i, j) - means[j])
        .unitColumns();
  }

  @ParameterizedTest
  @ValueSource(strings = {"planted --features=50", "genes --features=200", "sensors"})
  void theTruthSpansTheLeadingComponentsOfTheRows(String problem) throws IOException {
    Path truthFile = folder.resolve("truth.csv");
    Matrix rows = generate(problem + " --rows=3000 --truth-out=" + truthFile);
    Matrix truth = Tables.matrix(truthFile);
    Matrix scaled = problem.equals("sensors") ? standardized(rows) : rows;
    Matrix leading = Lapack.svd(scaled).right().firstColumns(truth.columns());
    assertThat(Subspaces.distance(leading, truth)).isLessThan(0.7);
  }

  @Test
  void singularValuesDecayAtTheRateAskedFor() throws IOException {
    double[] values = Lapack.svd(generate("decaying --rows=40 --features=4 --decay=2")).values();
    assertThat(values).containsExactly(new double[] {1, 0.5, 0.25, 0.125}, within(1e-12));
  }

  @Test
  void theTruePairsHaveThePapersCorrelations() throws IOException {
    Path y = folder.resolve("y.csv");
    Path truth = folder.resolve("truth.csv");
    Matrix x = generate("cca --rows=4000 --features=25 --y-out=" + y + " --truth-out=" + truth);
    Matrix both = Tables.matrix(truth);
    Matrix xScores = x.times(both.selectRows(IntStream.range(0, 25).toArray()));
    Matrix yScores = Tables.matrix(y).times(both.selectRows(IntStream.range(25, 50).toArray()));
    assertThat(xScores.unitColumns().transposeTimes(yScores.unitColumns()).diagonal())
        .containsExactly(new double[] {0.9, 0.8}, within(0.02));
  }

  @Test
  void aFaultChangesOneSensorOfTheLastKeyFromItsRowOn() throws IOException {
    String plant = "sensors --rows=10 --keys=2";
    Matrix change = generate(plant + " --fault=FLOW --fault-at=9").minus(generate(plant));
    assertThat(change.nonZeroRows()).containsExactly(17, 19);
    assertThat(change.transpose().nonZeroRows()).containsExactly(0);
  }

  @Test
  void theSeedDecidesTheFile() {
    String first = Invocation.of("generate", "--rows=3", "--seed=5").output();
    assertThat(Invocation.of("generate", "--rows=200", "--seed=5").output()).startsWith(first);
    assertThat(Invocation.of("generate", "--rows=3", "--seed=6").output()).isNotEqualTo(first);
  }

  @Test
  void mistakesAreNamed() {
    Invocation.of("generate", "genes", "--fault=flow").assertMistake("--fault", "genes");
    Invocation.of("generate", "sensors", "--fault=warp").assertMistake("--fault", "oil_temp");
    Invocation.of("generate", "cca").assertMistake("--y-out");
    Invocation.of("generate", "--rows=0").assertMistake("--rows");
    Invocation.of("generate", "--features=9").assertMistake("35 features");
    Invocation.of("generate", "--features=100000").assertMistake("memory");
  }
}
