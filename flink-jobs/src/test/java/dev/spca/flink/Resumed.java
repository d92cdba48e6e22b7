package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The input of the fixtures under {@code format-1/resumed}, and checks of what comes of them. */
public final class Resumed {
  /** As seen from the folder of any module. */
  public static final Path FIXTURES = Path.of("../flink-jobs/src/test/resources/format-1/resumed");

  private Resumed() {}

  /**
   * Rows whose even features share one cause, and whose odd ones another. The sequence of {@link
   * Random} is fixed for good, and whole numbers are spelled alike by every Java.
   */
  public static List<double[]> rows(int count, int features, long seed) {
    Random random = new Random(seed);
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
      double[] row = new double[features];
      for (int j = 0; j < features; j++) {
        row[j] = Math.round(100 * (10 + random.nextGaussian() + causes[j % 2]));
      }
      rows.add(row);
    }
    return rows;
  }

  /** Writes a table whose features are x1, x2, … */
  public static Path csv(Path file, List<double[]> rows) throws IOException {
    String header =
        IntStream.rangeClosed(1, rows.get(0).length)
            .mapToObj(j -> "x" + j)
            .collect(Collectors.joining(","));
    Files.createDirectories(file.toAbsolutePath().getParent());
    return Files.writeString(
        file, rows.stream().map(Data::line).collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  /** Copies a fixture's folder, since a job writes to the one that it resumes in. */
  public static Path copy(Path fixture, Path target) throws IOException {
    try (Stream<Path> files = Files.walk(fixture)) {
      for (Path file : files.toList()) {
        Files.copy(file, target.resolve(fixture.relativize(file).toString()));
      }
    }
    return target;
  }

  /** The records of one type in a file that may still be growing. */
  public static <T extends OutputRecord> List<T> records(Path file, Class<T> type)
      throws IOException {
    String text = Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .map(line -> Records.parse(line.getBytes(UTF_8)))
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  /** Asserts that a model is what the library makes of these rows without a break. */
  public static void assertLearned(
      SparseModel model, List<double[]> rows, OnlineSparsePca.Builder builder) {
    OnlineSparsePca uninterrupted = builder.build();
    rows.forEach(uninterrupted::update);

    assertThat(model.rows()).isEqualTo(rows.size());
    assertNearly(model.components(), uninterrupted.model().components());
    assertNearly(model.center(), uninterrupted.model().center());
  }

  /**
   * Another processor's BLAS rounds differently, and a model that the release had drafted lacks
   * what was added to models since.
   */
  public static <T> void assertNearly(T actual, T expected) {
    assertThat(actual)
        .usingRecursiveComparison()
        .withEqualsForType(Resumed::nearly, Double.class)
        .withEqualsForType((a, b) -> nearly(a.orElse(-1), b.orElse(-1)), OptionalDouble.class)
        .withEqualsForType(
            (a, b) ->
                a.length == b.length
                    && IntStream.range(0, a.length).allMatch(i -> nearly(a[i], b[i])),
            double[].class)
        .ignoringFieldsMatchingRegexes(
            "(.*\\.)?(timestamp|seconds|bytesSent|keptVariance|spectrum|noise)")
        .isEqualTo(expected);
  }

  private static boolean nearly(double a, double b) {
    return Double.compare(a, b) == 0 || Math.abs(a - b) < 1e-6 * Math.max(1, Math.abs(b));
  }
}
