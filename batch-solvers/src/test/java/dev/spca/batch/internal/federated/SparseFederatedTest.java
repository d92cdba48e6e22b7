package dev.spca.batch.internal.federated;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.Network;
import dev.spca.batch.References;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.federated.dssal1.Dssal1;
import dev.spca.batch.internal.federated.faps.Faps;
import dev.spca.batch.internal.federated.thanos.Graph;
import dev.spca.batch.internal.federated.thanos.Thanos;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.manifold.SparseNorm;
import dev.spca.batch.internal.manifold.Stiefel;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.Subspaces;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.testkit.internal.problems.Decaying;
import dev.spca.testkit.internal.problems.Planted;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** DSSAL1 and THANOS, which solve the same problem. */
class SparseFederatedTest {
  private record FourNumbers(
      double objective, double gradient, double disagreement, double infeasibility) {}

  private static final Matrix SMALL = Decaying.rows(320, 10, 1.3, 1);

  private static FitSettings settings(BatchAlgorithm algorithm, int components, double lambda) {
    return FitSettings.of(algorithm, components)
        .with(Fits.STANDARDISED)
        .with(FitSettings.Sparsity.of(null, lambda));
  }

  private static FitSettings thanos(Network network, Regularizer norm, double lambda) {
    return settings(BatchAlgorithm.THANOS, 3, lambda)
        .with(new FitSettings.Gossip(network, norm, null));
  }

  /** Orthonormal, sparse, and no worse than a central solver gets from there. */
  private static Matrix assertStationary(
      FitSettings settings, Matrix rows, int sites, SparseNorm norm, double slack) {
    FitResult.Pca result = Fits.fit(settings, rows, sites);
    Matrix z = result.solution().matrix();
    Matrix s = Fits.correlation(rows);
    double lambda = result.model().lambda();
    double value = References.stiefelObjective(s, z, norm, lambda);
    Matrix polished = References.stiefelDescent(s, z, norm, lambda, 300);
    assertThat(result.model().solver().status()).isEqualTo(SolverReport.Status.CONVERGED);
    assertThat(result.model().solver().objective()).isCloseTo(value, within(1e-9));
    assertThat(Stiefel.skew(z).norm()).isLessThan(1e-8);
    assertThat(z.data()).contains(0);
    assertThat(value - References.stiefelObjective(s, polished, norm, lambda))
        .isLessThan(slack * Math.abs(value));
    return z;
  }

  @ParameterizedTest
  @CsvSource({"1600, 60, 8", "96, 60, 32"})
  void dssal1EndsAtAStationaryPoint(int rows, int features, int sites) {
    assertStationary(
        settings(BatchAlgorithm.DSSAL1, 5, 0.2),
        Decaying.rows(rows, features, 1.1, 1),
        sites,
        SparseNorm.ENTRIES,
        1e-7);
  }

  @Test
  void dssal1KeepsWholeComponentsUnderAStrongPenalty() {
    Planted planted = new Planted(400, 1);

    SparseModel model =
        Fits.fit(FitSettings.of(BatchAlgorithm.DSSAL1, 2), planted.next(200), 4).model();

    assertThat(model.activeFeatures()).isBetween(30, 45);
    assertThat(Subspaces.distance(Fits.loadings(model), planted.truth())).isLessThan(0.6);
  }

  @Test
  void theCentresFurtherStepsEndWhereThePapersOneStepDoes() {
    Fit fit = Fit.pca(settings(BatchAlgorithm.DSSAL1, 2, 0.1), 4);
    List<Shard> shards = Fits.split(new Planted(60, 1).next(400), 4);
    Function<Dssal1, Matrix> solve =
        each ->
            ((FitResult.Pca)
                    fit.run(new Federated(Faps.rough(), each), shards, (round, sent) -> {}))
                .solution()
                .matrix();

    assertThat(solve.apply(new Dssal1()).minus(solve.apply(new Dssal1(1))).norm()).isLessThan(1e-4);
  }

  static Stream<Network> networks() {
    return Stream.of(
        Network.DEFAULT,
        new Network.Ring(),
        Network.Edges.parse("star", "# hub\n1 2\n1,3\n1-4\n\n1\t5\n1 6\n7 1\n1 8 # last"));
  }

  @ParameterizedTest
  @MethodSource("networks")
  void thanosEndsNearAStationaryPointOnAnyGraph(Network network) {
    assertStationary(thanos(network, Regularizer.L1, 0.1), SMALL, 8, SparseNorm.ENTRIES, 1e-3);
  }

  @Test
  void theRowNormSelectsWholeFeatures() {
    Matrix rows = new Planted(60, 1).next(800);
    FitSettings settings =
        settings(BatchAlgorithm.THANOS, 2, 0.25)
            .with(new FitSettings.Gossip(Network.DEFAULT, Regularizer.L21, null));

    Matrix z = assertStationary(settings, rows, 8, SparseNorm.ROWS, 1e-3);

    assertThat(z.nonZeroRows()).isEqualTo(new Planted(60, 1).truth().nonZeroRows());
  }

  @Test
  void aChangeAtOneSiteTravelsOneEdgeARoundAndNeverThroughTheCentre() {
    Matrix changed = Matrix.of(320, 10, (i, j) -> (i < 40 && j == 0 ? -1 : 1) * SMALL.get(i, j));
    List<List<Tapped.Exchange>> first = onARing(SMALL);
    List<List<Tapped.Exchange>> second = onARing(changed);

    for (int site = 0; site < 8; site++) {
      for (int round = 0; round < 6; round++) {
        Tapped.Exchange exchange = first.get(site).get(round);
        boolean same = Arrays.equals(post(exchange), post(second.get(site).get(round)));
        assertThat(same).isEqualTo(round < Math.min(site, 8 - site));
        assertThat(exchange.reply().toCentre().bytes())
            .isEqualTo(Message.of(new FourNumbers(0, 0, 0, 0)).bytes());
        if (round > 0) {
          int before = round - 1;
          assertThat(exchange.broadcast().bytes()).isLessThan(180); // an order and four numbers
          assertThat(exchange.inbox().stream().map(Message::toBytes))
              .containsExactlyInAnyOrder(
                  post(first.get((site + 1) % 8).get(before)),
                  post(first.get((site + 7) % 8).get(before)));
        }
      }
    }
  }

  private static byte[] post(Tapped.Exchange exchange) {
    return exchange.reply().toNeighbours().orElseThrow().toBytes();
  }

  /** Ten rounds from a start that does not depend on the rows. */
  private static List<List<Tapped.Exchange>> onARing(Matrix rows) {
    Tapped tap = new Tapped(new Thanos(Graph.of(new Network.Ring(), 8, 0)), 8);
    Iteration fixedStart =
        new Iteration() {
          @Override
          public Site site(Problem problem, int index, LocalCovariance data) {
            return tap.site(problem, index, data);
          }

          @Override
          public Centre<End> centre(Problem problem, Start random) {
            return tap.centre(problem, new Start(random.basis(), new double[] {9, 4, 2}, 0));
          }
        };
    FitSettings settings =
        thanos(new Network.Ring(), Regularizer.L1, 0.1)
            .with(new FitSettings.Input(false, true, null))
            .with(new FitSettings.Solving(null, 10, 0));
    Fit.pca(settings, 8).run(new Federated(fixedStart), Fits.split(rows, 8), (round, sent) -> {});
    return tap.sites();
  }

  @Test
  void metropolisWeightsAreSymmetricAndLeaveEachSiteAShare() {
    Graph graph = Graph.of(new Network.Random(0.2), 20, 1);
    Matrix mixing = Matrix.zeros(20, 20);
    for (int site = 0; site < 20; site++) {
      for (int k = 0; k < graph.neighbours(site).length; k++) {
        mixing.set(site, graph.neighbours(site)[k], graph.weights(site)[k]);
      }
      mixing.set(site, site, 1 - Vectors.sum(graph.weights(site)));
    }

    assertThat(mixing.data()).isEqualTo(mixing.transpose().data());
    assertThat(Arrays.stream(mixing.diagonal()).min().orElseThrow()).isPositive();
    assertThat(Lapack.eigen(mixing).values()[1]).isLessThan(0.999);
  }

  @Test
  void aBadGraphIsRefusedWithTheCause() {
    assertThatThrownBy(() -> Graph.of(Network.Edges.parse("g", "1 2\n3 4"), 5, 0))
        .hasMessageContaining("{1, 2} and {3, 4} and {5}");
    assertThatThrownBy(() -> Graph.of(Network.Edges.parse("g", "1 6"), 5, 0))
        .hasMessageContaining("only 5 sites");
    assertThatThrownBy(() -> Graph.of(new Network.Random(1e-6), 5, 0))
        .hasMessageContaining("raise its probability");
    assertThatThrownBy(() -> Network.Edges.parse("g.txt", "1 2\na b"))
        .hasMessageStartingWith("g.txt, line 2");
    assertThatThrownBy(() -> Network.Edges.parse("g.txt", "0 1"))
        .hasMessageContaining("numbered from 1");
  }
}
