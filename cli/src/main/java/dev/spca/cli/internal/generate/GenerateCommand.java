package dev.spca.cli.internal.generate;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.testkit.internal.problems.Baskets;
import dev.spca.testkit.internal.problems.CanonicalPairs;
import dev.spca.testkit.internal.problems.Decaying;
import dev.spca.testkit.internal.problems.GeneModules;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Writes test data whose answer is known. */
@Command(
    name = "generate",
    header = "Write test data whose answer is known.",
    description = {
      "",
      "  sensors   20 named sensors of a pump in three groups, with an optional fault (5,000 rows)",
      "  planted   GradFPS's two sparse components of 20 and 15 features (10,000 x 200)",
      "  decaying  FAPS's and DSSAL1's rows with decaying singular values (4,000 x 400)",
      "  genes     five modules of genes among many that are noise (258 x 16,423)",
      "  cca       A-ManPG's two sparse pairs with correlations 0.9 and 0.8 (500 x 300, twice)",
      "  baskets   JSON lines of 20 among 100,000 items, and three groups that come together (20,000 rows)"
    })
public final class GenerateCommand implements Callable<Integer> {
  private static final Instant FIRST_READING = Instant.parse("2026-01-01T00:00:00Z");
  private static final int SENSOR_DIGITS = 5;

  /** Fixed, so that more rows only add to the same file. */
  private static final int BLOCK = 128;

  private static final long MAX_VALUES_AT_ONCE = 100_000_000;

  @Spec private @Nullable CommandSpec spec;

  @Parameters(
      paramLabel = "PROBLEM",
      arity = "0..1",
      description = "One of the above. Default: planted.")
  private Problem problem = Problem.PLANTED;

  @Option(names = "--rows", paramLabel = "N", description = "How many rows, for each key.")
  private @Nullable Long givenRows;

  @Option(names = "--features", paramLabel = "N", description = "How many features.")
  private @Nullable Integer givenFeatures;

  @Option(
      names = "--keys",
      paramLabel = "N",
      description = "sensors, planted: add the column 'unit', with so many keys that take turns.")
  private @Nullable Integer keys;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same file. Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(names = "--output", paramLabel = "FILE", description = "Default: standard output.")
  private @Nullable Path output;

  @Option(
      names = "--truth-out",
      paramLabel = "FILE",
      description =
          "Write the true loadings, a row for each feature, as 'stream --reference' takes.")
  private @Nullable Path truthOut;

  @Option(
      names = "--digits",
      paramLabel = "N",
      description = "Significant digits. Default: all, and 5 for sensors.")
  private @Nullable Integer digits;

  @Option(
      names = "--fault",
      paramLabel = "SENSOR",
      description = "sensors: this one, such as oil_temp, reads too high in the last key.")
  private @Nullable String fault;

  @Option(
      names = "--fault-at",
      paramLabel = "ROW",
      description = "sensors: the fault's first row. Default: after three quarters of the rows.")
  private @Nullable Long faultAt;

  @Option(
      names = "--decay",
      paramLabel = "X",
      description = "decaying: each singular value over the next. Default: ${DEFAULT-VALUE}.")
  private double decay = 1.01;

  @Option(names = "--y-out", paramLabel = "FILE", description = "cca: y's file; --output is x's.")
  private @Nullable Path yOut;

  @Override
  public Integer call() throws IOException {
    validate();
    switch (problem) {
      case SENSORS -> writeSensors();
      case PLANTED -> {
        requireRoom(features(), "--features");
        Planted planted = new Planted(features(), seed);
        writeRows(names("x"), () -> planted.next(BLOCK));
        writeTruth(planted.truth());
      }
      case DECAYING -> {
        requireRoom(rows(), "--rows or --features");
        writeRows(names("x"), () -> Decaying.rows((int) rows(), features(), decay, seed));
      }
      case GENES -> {
        GeneModules genes = new GeneModules(features(), seed);
        writeRows(names("gene"), () -> genes.next(BLOCK));
        writeTruth(genes.truth());
      }
      case CCA -> writePairs();
      case BASKETS -> writeBaskets();
    }
    return 0;
  }

  private void validate() {
    for (OptionSpec option : requireNonNull(spec).commandLine().getParseResult().matchedOptions()) {
      String flag = option.longestName();
      require(problem.takes(flag), flag + " does not apply to the problem " + problem.label());
    }
    require(rows() > 0, "--rows must be at least 1");
    int mostFeatures = problem == Problem.BASKETS ? Integer.MAX_VALUE : 200_000;
    require(
        features() > 0 && features() <= mostFeatures,
        "--features must be from 1 to " + mostFeatures);
    require(keyCount() > 0 && keyCount() <= 1_000_000, "--keys must be from 1 to 1000000");
    require(digits() > 0 && digits() <= CsvOutput.ALL_DIGITS, "--digits must be from 1 to 17");
    require(decay >= 1 && Double.isFinite(decay), "--decay must be at least 1, such as 1.01");
    require(problem != Problem.CCA || yOut != null, "cca writes two files; give --y-out FILE");
    require(
        faultAt == null || (fault != null && faultAt > 0 && faultAt <= rows()),
        "--fault-at needs --fault, and must be from 1 to --rows");
    List<Path> files =
        Stream.of(output, truthOut, yOut)
            .filter(Objects::nonNull)
            .map(path -> path.toAbsolutePath().normalize())
            .toList();
    require(
        Set.copyOf(files).size() == files.size(), "--output, --truth-out and --y-out must differ");
  }

  private void requireRoom(long height, String flags) {
    require(
        (double) height * features() <= MAX_VALUES_AT_ONCE,
        problem.label() + " would not fit in memory; give fewer " + flags);
  }

  private void writeSensors() throws IOException {
    int faulty = fault == null ? -1 : new NameIndex(Plant.NAMES).find(fault);
    require(
        fault == null || faulty >= 0, "--fault must be one of " + String.join(", ", Plant.NAMES));
    long firstFaulty = faultAt != null ? faultAt : rows() * 3 / 4 + 1;
    SplittableRandom random = new SplittableRandom(seed);
    List<Plant> plants =
        Stream.generate(() -> new Plant(random.split())).limit(keyCount()).toList();
    try (CsvOutput csv = open(output, joined(List.of("time"), keyHeader(), Plant.NAMES))) {
      for (long row = 1; row <= rows() && csv.isWanted(); row++) {
        List<String> time = List.of(FIRST_READING.plusSeconds(row - 1).toString());
        for (int key = 0; key < plants.size(); key++) {
          boolean broken = row >= firstFaulty && key == plants.size() - 1;
          csv.write(
              joined(time, keyCell(key), List.of()), plants.get(key).next(broken ? faulty : -1));
        }
      }
      csv.commit();
    }
    writeTruth(Plant.truth());
  }

  private void writeRows(List<String> names, Supplier<Matrix> blocks) throws IOException {
    try (CsvOutput csv = open(output, joined(keyHeader(), names, List.of()))) {
      long total = rows() * keyCount();
      for (long done = 0; done < total && csv.isWanted(); ) {
        Matrix block = blocks.get();
        for (int i = 0; i < block.rows() && done < total; i++) {
          csv.write(keyCell((int) (done++ % keyCount())), block.row(i));
        }
      }
      csv.commit();
    }
  }

  private void writePairs() throws IOException {
    CanonicalPairs pairs = new CanonicalPairs(features(), seed);
    try (CsvOutput x = open(output, names("x"));
        CsvOutput y = open(yOut, names("y"))) {
      for (long done = 0; done < rows(); done += BLOCK) {
        Matrix block = pairs.next(BLOCK);
        for (int i = 0; i < Math.min(BLOCK, rows() - done); i++) {
          double[] both = block.row(i);
          x.write(List.of(), Arrays.copyOf(both, features()));
          y.write(List.of(), Arrays.copyOfRange(both, features(), both.length));
        }
      }
      x.commit();
      y.commit();
    }
    writeTruth(pairs.truth());
  }

  private void writeBaskets() throws IOException {
    Baskets baskets = new Baskets(3, features(), 20, seed);
    try (LineOutput lines = new LineOutput(output)) {
      for (long row = 0; row < rows() && lines.isWanted(); row++) {
        lines.write(Baskets.json(baskets.get()));
      }
      lines.commit();
    }
  }

  private void writeTruth(Matrix truth) throws IOException {
    if (truthOut == null) {
      return;
    }
    try (CsvOutput csv =
        new CsvOutput(truthOut, numbered("pc", truth.columns()), CsvOutput.ALL_DIGITS)) {
      for (double[] row : truth.toRows()) {
        csv.write(List.of(), row);
      }
      csv.commit();
    }
  }

  private CsvOutput open(@Nullable Path path, List<String> header) throws IOException {
    return new CsvOutput(path, header, digits());
  }

  private long rows() {
    return givenRows != null ? givenRows : problem.rows;
  }

  private int features() {
    return givenFeatures != null ? givenFeatures : problem.features;
  }

  private int digits() {
    return digits != null
        ? digits
        : problem == Problem.SENSORS ? SENSOR_DIGITS : CsvOutput.ALL_DIGITS;
  }

  private int keyCount() {
    return keys != null ? keys : 1;
  }

  private List<String> keyHeader() {
    return keys == null ? List.of() : List.of("unit");
  }

  private List<String> keyCell(int key) {
    return keys == null ? List.of() : List.of("pump-" + (key + 1));
  }

  private List<String> names(String prefix) {
    return numbered(prefix, features());
  }

  private static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(j -> prefix + j).toList();
  }

  private static List<String> joined(List<String> first, List<String> second, List<String> third) {
    return Stream.of(first, second, third).flatMap(List::stream).toList();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new InvalidInputException(otherwise);
    }
  }
}
