package dev.spca.batch.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.Network;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.InProcessDriver;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.CcaModel;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Rows;
import dev.spca.testkit.internal.problems.Decaying;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every object is thrown away after every round, and all that lives on passes through bytes. */
class ResumingTest {
  private static final Matrix ROWS = Decaying.rows(90, 8, 1.3, 1);

  @ParameterizedTest
  @EnumSource(BatchAlgorithm.class)
  void aFitThatIsRestoredAfterEveryRoundEndsBitForBitTheSame(BatchAlgorithm algorithm) {
    List<Shard> shards = new ArrayList<>(Fits.split(ROWS, 9));
    shards.add(2, Shard.of("empty.csv", List.of()));
    Fit fit = Fit.pca(FitSettings.of(algorithm, 2), shards.size());

    assertThat(timeless(restoring(fit, shards))).isEqualTo(timeless(fit.run(shards)));
  }

  @Test
  void soDoesAGradFpsOfManyStepsAlongAPath() {
    List<Shard> shards = Fits.split(Decaying.rows(200, 120, 1.05, 1), 2);
    Fit fit =
        Fit.pca(
            FitSettings.of(BatchAlgorithm.GRADFPS, 2)
                .with(new FitSettings.Sparsity(List.of(), null, Integer.MAX_VALUE, true, null, 3)),
            2);

    FitResult.Pca restored = (FitResult.Pca) restoring(fit, shards);
    FitResult.Pca straight = (FitResult.Pca) fit.run(shards);

    assertThat(straight.model().solver().rounds()).isGreaterThan(32);
    assertThat(timeless(restored)).isEqualTo(timeless(straight));
    assertThat(restored.path()).hasSize(3).isEqualTo(straight.path());
  }

  @ParameterizedTest
  @EnumSource(names = {"GRADFPS", "DSSAL1"})
  void soDoesAStudyThatCentresBySiteAndResamples(BatchAlgorithm algorithm) {
    List<Shard> shards = Fits.split(ROWS, 2);
    Study study = new Study(algorithm == BatchAlgorithm.GRADFPS, 3, true, false);
    Fit fit = new Fit(FitSettings.of(algorithm, 2), 2, false, Transform.NONE, null, study);

    assertThat(timeless(restoring(fit, shards)))
        .isEqualTo(timeless(fit.run(shards)))
        .contains("Stability");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void amanpgAndCcaSolveInShortStepsAndResumeBetweenThem(boolean canonical) {
    Matrix noise = Matrix.gaussian(60, 40, new SplittableRandom(1));
    List<String> half = Rows.positionalNames(20);
    FitSettings.Sparsity sparsity = FitSettings.Sparsity.of(null, 0.01);
    FitSettings.Solving solving = new FitSettings.Solving(1e-14, 200, 0);
    Fit fit =
        canonical
            ? Fit.cca(2, sparsity, true, solving, 1)
            : Fit.pca(FitSettings.of(BatchAlgorithm.AMANPG, 2).with(sparsity).with(solving), 1);
    List<Shard> shards =
        List.of(canonical ? Shard.paired("xy", half, half).addAll(noise) : Shard.of("x", noise));
    List<Round> straight = new ArrayList<>();
    List<Round> resumed = new ArrayList<>();
    Set<Long> steps = new HashSet<>();

    FitResult expected = fit.run(fit.solver(), shards, (round, sent) -> straight.add(round));
    FitResult result =
        restoring(
            fit,
            shards,
            (round, sent) -> {
              resumed.add(round);
              steps.add(sent); // a restored centre gathers the covariance again before each step
            });

    assertThat(steps).hasSize(4);
    assertThat(resumed).isEqualTo(straight);
    assertThat(timeless(result)).isEqualTo(timeless(expected));
  }

  @Test
  void soDoACcaAndAFitOfACovariance() {
    List<String> half = List.of("a", "b", "c", "d");
    List<Shard> paired = List.of(Shard.paired("xy", half, half).addAll(ROWS));
    Fit cca = Fit.cca(2, FitSettings.Sparsity.DEFAULT, true, FitSettings.Solving.DEFAULT, 1);
    List<Shard> matrix = List.of(Shard.of("s.csv", Fits.covariance(ROWS)));
    Fit given =
        Fit.pca(
            FitSettings.of(BatchAlgorithm.DSSAL1, 2).with(new FitSettings.Input(true, true, 90L)),
            1);

    assertThat(timeless(restoring(cca, paired))).isEqualTo(timeless(cca.run(paired)));
    assertThat(timeless(restoring(given, matrix))).isEqualTo(timeless(given.run(matrix)));
  }

  @Test
  void aSiteWhoseFileHasChangedRefusesItsState() {
    Fit fit = Fit.pca(FitSettings.of(BatchAlgorithm.FAPS, 2), 1);
    Message state = fit.site(0, Shard.of("a.csv", ROWS)).save();
    Site changed = fit.site(0, Shard.of("a.csv", Fits.slice(ROWS, 1, 90)));

    assertThatThrownBy(() -> changed.restore(state))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("a.csv has changed");
  }

  @Test
  void aFitSurvivesJavaSerialization() throws Exception {
    Network line = Network.Edges.parse("line", "1 2\n2 3");
    Fit fit =
        Fit.pca(
            FitSettings.of(BatchAlgorithm.THANOS, 2)
                .with(new FitSettings.Gossip(line, Regularizer.L21, 0.1)),
            3);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new ObjectOutputStream(bytes).writeObject(fit);

    assertThat(new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject())
        .isEqualTo(fit);
  }

  private static FitResult restoring(Fit fit, List<Shard> shards) {
    return restoring(fit, shards, (round, sent) -> {});
  }

  private static FitResult restoring(Fit fit, List<Shard> shards, ObjLongConsumer<Round> progress) {
    int[][] neighbours = fit.neighbours();
    List<Site> sites =
        IntStream.range(0, fit.sites())
            .<Site>mapToObj(i -> new ForgetfulSite(() -> fit.site(i, shards.get(i))))
            .toList();
    FitResult result =
        InProcessDriver.run(new ForgetfulCentre(fit), sites, i -> neighbours[i], progress);
    return result instanceof FitResult.Pca pca
        ? copy(Message.of(pca)).as(FitResult.Pca.class)
        : copy(Message.of((FitResult.Cca) result)).as(FitResult.Cca.class);
  }

  /** A result as text with every digit, less the time that it took. */
  private static String timeless(FitResult result) {
    if (result instanceof FitResult.Cca cca) {
      CcaModel model = cca.model();
      return List.of(
              model.x().components(),
              model.y().components(),
              Arrays.toString(model.correlations()),
              model.solver().objective())
          .toString();
    }
    FitResult.Pca pca = (FitResult.Pca) result;
    SparseModel model = pca.model();
    return List.of(
            model.components(),
            model.warnings(),
            model.solver().rounds(),
            model.solver().objective(),
            model.detector().limits(),
            Arrays.toString(model.detector().variances()),
            Arrays.toString(pca.solution().matrix().data()))
        .toString();
  }

  private static Message copy(Message message) {
    try {
      return Message.fromBytes(message.toBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class ForgetfulSite implements Site {
    private final Supplier<Site> fresh;
    private Message state;

    ForgetfulSite(Supplier<Site> fresh) {
      this.fresh = fresh;
      state = fresh.get().save();
    }

    @Override
    public Reply step(Message broadcast, List<Message> inbox) {
      try (Site site = fresh.get()) {
        site.restore(copy(state));
        Reply reply = site.step(copy(broadcast), inbox);
        state = site.save();
        return new Reply(copy(reply.toCentre()), reply.toNeighbours().map(ResumingTest::copy));
      }
    }
  }

  private static final class ForgetfulCentre implements Centre<FitResult> {
    private final Fit fit;
    private Message state = Message.EMPTY;

    ForgetfulCentre(Fit fit) {
      this.fit = fit;
    }

    @Override
    public Message start() {
      Centre<FitResult> centre = fit.centre();
      Message first = centre.start();
      state = centre.save();
      return first;
    }

    @Override
    public Outcome<FitResult> step(Message sum) {
      try (Centre<FitResult> centre = fit.centre()) {
        centre.restore(copy(state));
        Outcome<FitResult> outcome = centre.step(sum);
        state = centre.save();
        return outcome;
      }
    }
  }
}
