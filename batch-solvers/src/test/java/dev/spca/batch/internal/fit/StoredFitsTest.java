package dev.spca.batch.internal.fit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.batch.BatchAlgorithm;
import dev.spca.batch.Fits;
import dev.spca.batch.Network;
import dev.spca.batch.PathPoint;
import dev.spca.batch.Regularizer;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Reduce;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.Component;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.Components;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A fit that a release saved between any two rounds ends as an uninterrupted one does. The fixtures
 * of a released version are never to be changed; a new format version gets a folder of its own,
 * written by running this test with {@code -Dspca.fixtures=VERSION}.
 */
@ParameterizedClass(name = "format {0}")
@ValueSource(ints = {1, 2, 3})
class StoredFitsTest {
  private static final Matrix ROWS = rows();

  @Parameter int version;

  private Path fixtures() {
    return Path.of("src/test/resources/format-" + version).toAbsolutePath();
  }

  private boolean isWriting() {
    return version == Integer.getInteger("spca.fixtures", 0);
  }

  /** Every penalty is explicit, so that no result depends on how the automatic one is chosen. */
  private record Example(String name, Fit fit, List<Shard> shards) {
    Example(String name, FitSettings settings, List<Shard> shards) {
      this(name, Fit.pca(settings, shards.size()), shards);
    }

    List<Site> freshSites() {
      return IntStream.range(0, shards.size()).mapToObj(i -> fit.site(i, shards.get(i))).toList();
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Example> examples() {
    List<Shard> three = Fits.split(ROWS, 3);
    List<Shard> withEmpty = List.of(three.get(0), Shard.of("empty.csv", List.of()), three.get(1));
    List<Shard> paired =
        List.of(
            Shard.paired("xy.csv", List.of("a", "b", "c"), List.of("d", "e", "f")).addAll(ROWS));
    // THANOS stops at a fixed round, before another processor's rounding can grow.
    FitSettings thanos =
        settings(BatchAlgorithm.THANOS, 0.3).with(new FitSettings.Solving(null, 30, 0));
    Network line = Network.Edges.parse("line", "1 2\n2 3");
    return Stream.of(
        new Example("gradfps", settings(BatchAlgorithm.GRADFPS, 0.3), three),
        new Example(
            "gradfps-path",
            settings(BatchAlgorithm.GRADFPS, 0.3)
                .with(
                    new FitSettings.Sparsity(List.of(0.3), null, Integer.MAX_VALUE, true, null, 3))
                .with(Fits.STANDARDISED),
            withEmpty),
        new Example("amanpg", settings(BatchAlgorithm.AMANPG, 0.3), three),
        new Example("faps", settings(BatchAlgorithm.FAPS, 0), three),
        new Example("dssal1", settings(BatchAlgorithm.DSSAL1, 0.3), three),
        new Example(
            "dssal1-covariance",
            settings(BatchAlgorithm.DSSAL1, 0.3).with(new FitSettings.Input(true, false, 90L)),
            List.of(Shard.of("covariance.csv", covariance()))),
        new Example(
            "thanos", thanos.with(new FitSettings.Gossip(line, Regularizer.L1, null)), three),
        new Example(
            "cca",
            Fit.cca(1, FitSettings.Sparsity.of(0.1, 0.1), true, FitSettings.Solving.DEFAULT, 1),
            paired));
  }

  private static FitSettings settings(BatchAlgorithm algorithm, double lambda) {
    Double ridge = algorithm == BatchAlgorithm.AMANPG ? Double.valueOf(1) : null;
    return FitSettings.of(algorithm, 2).with(FitSettings.Sparsity.of(ridge, lambda));
  }

  /** The even features share one cause, and the odd ones another. Random's sequence is fixed. */
  private static Matrix rows() {
    Random random = new Random(1);
    double[][] rows = new double[90][6];
    for (double[] row : rows) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      for (int j = 0; j < row.length; j++) {
        row[j] = 10 + random.nextGaussian() + causes[j % 2];
      }
    }
    return Matrix.ofRows(rows);
  }

  /** Not computed, because a saved site holds a checksum of its input's every bit. */
  private static Matrix covariance() {
    return Matrix.of(6, 6, (i, j) -> (i == j ? 1 : 0) + (i % 2 == j % 2 ? 9 - 5 * (i % 2) : 0));
  }

  @ParameterizedTest
  @MethodSource("examples")
  void everySavedRoundEndsAsAnUninterruptedFitDoes(Example example) throws IOException {
    Path folder = fixtures().resolve(example.name());
    Run uninterrupted = new Run(example);
    if (isWriting()) {
      write(example, Files.createDirectories(folder));
    }
    FitResult expected = uninterrupted.finish();
    List<Path> files;
    try (Stream<Path> listed = Files.list(folder)) {
      files = listed.sorted().toList();
    }

    assertThat(files).hasSizeGreaterThanOrEqualTo(4);
    for (Path file : files) {
      Run resumed = new Run(example, Files.readAllBytes(file));
      int skipped = round(file);

      FitResult result = resumed.finish();
      boolean drafted = version == 1 && file.toString().endsWith("limits");
      assertThat(result)
          .as(file.toString())
          .usingRecursiveComparison()
          .withEqualsForType(StoredFitsTest::nearly, Double.class)
          .withEqualsForType(StoredFitsTest::nearly, double[].class)
          .withEqualsForType((a, b) -> nearly(a.orElse(-1), b.orElse(-1)), OptionalDouble.class)
          // Later versions find a path's penalties to 1%.
          .withEqualsForFieldsMatchingRegexes(
              (Double a, Double b) -> drafted ? Math.abs(a - b) <= 0.01 * b : nearly(a, b),
              "path.*lambda")
          .ignoringFieldsMatchingRegexes(".*\\.seconds")
          .isEqualTo(drafted ? asDraftedByTheRelease((FitResult.Pca) expected) : expected);
      // A pooled solve took one round then and takes several now, but a draft has only one left.
      int left = drafted ? 1 : uninterrupted.rounds - skipped;
      // A solve under way is not saved, and starts again. These take at most two rounds.
      int repeated = file.toString().endsWith("solve") ? 1 : 0;
      assertThat(resumed.rounds).as(file.toString()).isBetween(left, left + repeated);
    }
  }

  private static int round(Path file) {
    return Integer.parseInt(file.getFileName().toString().substring(0, 3));
  }

  /**
   * A model that the release had already drafted is published as it was: with the adjusted variance
   * as its explained ratios, with GradFPS's one working set in place of its iterations, and without
   * the fields that models have gained since.
   */
  private static FitResult.Pca asDraftedByTheRelease(FitResult.Pca result) {
    SparseModel now = result.model();
    Matrix loadings = Fits.loadings(now);
    Matrix gram = loadings.transposeTimes(loadings);
    double[] adjusted =
        Components.adjusted(
            gram.times(Matrix.ofRows(now.detector().scoreCovariance())).times(gram));
    double total = now.spectrum().orElseThrow().totalVariance();
    List<Component> components = new ArrayList<>();
    for (Component each : now.components()) {
      components.add(
          new Component(each.loadings(), each.variance(), adjusted[components.size()] / total));
    }
    SolverReport solver = now.solver();
    long rounds = now.algorithm().equals("gradfps") ? 1 : solver.rounds();
    // The path's ratios were adjusted variances too. These are the ones that the fixture holds.
    double[] ratios = {0.33091385, 0.90162577, 0.90162577};
    List<PathPoint> path = new ArrayList<>();
    for (PathPoint each : result.path()) {
      path.add(new PathPoint(each.lambda(), each.features(), ratios[path.size()], each.status()));
    }
    return new FitResult.Pca(
        new SparseModel(
            now.algorithm(),
            now.rows(),
            now.lambda(),
            now.features(),
            now.center(),
            now.scale(),
            components,
            new SolverReport(solver.status(), solver.objective(), solver.gap(), rounds, 0),
            now.detector(),
            now.warnings()),
        result.solution(),
        path);
  }

  /** Another processor's BLAS rounds differently. */
  private static boolean nearly(double a, double b) {
    return Double.compare(a, b) == 0 || Math.abs(a - b) < 1e-6;
  }

  private static boolean nearly(double[] a, double[] b) {
    return a.length == b.length && IntStream.range(0, a.length).allMatch(i -> nearly(a[i], b[i]));
  }

  /** Saves the first and the third round of each kind, which its orders and its size tell apart. */
  private static void write(Example example, Path folder) throws IOException {
    Run run = new Run(example);
    Map<String, Integer> seen = new HashMap<>();
    do {
      String orders =
          Pattern.compile("\0([\4-\17])([A-Z_]{4,})")
              .matcher(new String(run.broadcast.toBytes(), ISO_8859_1))
              .results()
              .map(word -> word.group(2).substring(0, word.group(1).charAt(0)))
              .collect(Collectors.joining("-"))
              .toLowerCase(Locale.ROOT)
              .replaceAll("(?<=limits).*", "");
      byte[] saved = run.save();
      int count = seen.merge(orders + saved.length, 1, Integer::sum);
      if (count == 1 || count == 3) {
        Path file = folder.resolve("%03d-%s".formatted(run.rounds, orders));
        Files.write(file, saved, StandardOpenOption.CREATE_NEW);
      }
    } while (run.step());
  }

  /**
   * A fit that can stop between two rounds. Its bytes are {@code the pending broadcast · the centre
   * · each site · each site's post, if they posted}, every one as {@code length:int · message}.
   */
  private static final class Run {
    private final Centre<FitResult> centre;
    private final List<Site> sites;
    private final int[][] neighbours;
    private Message broadcast;
    private List<Message> posts = List.of();
    private FitResult result;
    private int rounds;

    Run(Example example) throws IOException {
      this(example, new byte[0]);
    }

    Run(Example example, byte[] saved) throws IOException {
      centre = example.fit().centre();
      sites = example.freshSites();
      neighbours = example.fit().neighbours();
      if (saved.length == 0) {
        broadcast = centre.start();
        return;
      }
      DataInputStream in = new DataInputStream(new ByteArrayInputStream(saved));
      List<Message> parts = new ArrayList<>();
      while (in.available() > 0) {
        parts.add(Message.fromBytes(in.readNBytes(in.readInt())));
      }
      broadcast = parts.get(0);
      centre.restore(parts.get(1));
      for (int i = 0; i < sites.size(); i++) {
        sites.get(i).restore(parts.get(2 + i));
      }
      posts = parts.subList(2 + sites.size(), parts.size());
    }

    byte[] save() throws IOException {
      List<Message> parts = new ArrayList<>(List.of(broadcast, centre.save()));
      sites.forEach(site -> parts.add(site.save()));
      parts.addAll(posts);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      DataOutputStream out = new DataOutputStream(bytes);
      for (Message part : parts) {
        out.writeInt(part.toBytes().length);
        out.write(part.toBytes());
      }
      return bytes.toByteArray();
    }

    /** Runs one round, and tells whether there is another. */
    boolean step() {
      List<Site.Reply> replies = new ArrayList<>();
      for (int i = 0; i < sites.size(); i++) {
        List<Message> inbox =
            posts.isEmpty() ? List.of() : IntStream.of(neighbours[i]).mapToObj(posts::get).toList();
        replies.add(sites.get(i).step(broadcast, inbox));
      }
      posts = replies.stream().flatMap(reply -> reply.toNeighbours().stream()).toList();
      rounds++;
      Outcome<FitResult> outcome =
          centre.step(Reduce.all(replies.stream().map(Site.Reply::toCentre).toList()));
      if (outcome instanceof Outcome.Next<FitResult> next) {
        broadcast = next.broadcast();
        return true;
      }
      result = ((Outcome.Done<FitResult>) outcome).result();
      sites.forEach(Site::close);
      return false;
    }

    FitResult finish() {
      while (result == null) {
        step();
      }
      return result;
    }
  }
}
