package dev.spca.benchmarks.online;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUpper;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.testkit.internal.problems.Planted;
import java.io.PrintStream;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.bytedeco.javacpp.DoublePointer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One operation is a whole stream through a new learner with the default settings: its scoring, its
 * loss, and every solve from the first cold one.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@Fork(value = 1, jvmArgsAppend = "-Xmn96m")
@Warmup(iterations = 3, time = 3)
@Measurement(iterations = 4, time = 2)
@SuppressWarnings("NullAway.Init") // JMH calls generate()
public class LearnerSpeed {
  private static final Map<Integer, Integer> ROWS = Map.of(200, 100_000, 1000, 30_000, 5000, 6000);
  private static final int PLAIN_ROWS = 300;

  @Param("200")
  public int features;

  private double[][] rows;
  private DoublePointer resident;
  private DoublePointer gram;

  @Setup
  public void generate() {
    Matrix matrix = new Planted(features, 1).next(rowsAt(features));
    rows = matrix.toRows();
    resident = new DoublePointer(matrix.transpose().data());
    gram = new DoublePointer((long) features * features).zero();
  }

  @Benchmark
  public SparseModel onlineP() {
    return learn(OnlineSparsePca.builder());
  }

  @Benchmark
  public SparseModel onlinePWithFewerSolves() {
    return learn(OnlineSparsePca.builder().solveEvery(10_000));
  }

  @Benchmark
  public SparseModel onlineT() {
    return learn(OnlineSparsePca.builder().algorithm(OnlineAlgorithm.ONLINE_T));
  }

  /** The floor: the same mini-batches, already in native memory, added to one Gram matrix. */
  @Benchmark
  public double dsyrk() {
    int batchSize = new OptionValues().get(Settings.BATCH_SIZE);
    for (int from = 0; from < rows.length; from += batchSize) {
      int count = Math.min(batchSize, rows.length - from);
      resident.position((long) from * features);
      cblas_dsyrk(
          CblasColMajor,
          CblasUpper,
          CblasNoTrans,
          features,
          count,
          1,
          resident,
          features,
          1,
          gram,
          features);
    }
    return gram.get(0);
  }

  /** Online-T one row at a time, its extreme eigenpairs taken from a full decomposition. */
  @Benchmark
  public Matrix plainOnlineT() {
    Matrix x = Matrix.zeros(features, features);
    Matrix identity = Matrix.identity(features);
    Matrix sum = x;
    double squaredGradients = 0;
    for (int t = 1; t <= PLAIN_ROWS; t++) {
      Matrix row = new Matrix(features, 1, rows[t - 1]);
      squaredGradients += Math.pow(row.norm(), 4);
      double step = 1.5 * Math.sqrt(2 / squaredGradients);
      x = x.softThreshold(step * Math.sqrt(Math.log(features) / t));
      Eigenpairs pairs = Lapack.eigen(x);
      Matrix extremes = pairs.vectors().selectColumns(0, features - 1);
      double[] moves = {
        Math.min(0, 1 - pairs.values()[0]), Math.max(0, -pairs.values()[features - 1])
      };
      x = x.plus(extremes.scaleColumns(moves).timesTranspose(extremes));
      x = x.plus((2 - x.trace()) / features, identity).plus(step, row.timesTranspose(row));
      x = x.times(Math.min(1, Math.sqrt(2) / x.norm()));
      sum = sum.plus(t, x);
    }
    return sum;
  }

  private SparseModel learn(OnlineSparsePca.Builder builder) {
    OnlineSparsePca learner = builder.build();
    for (double[] row : rows) {
      learner.update(row);
    }
    return learner.model();
  }

  public static void run(PrintStream out) throws RunnerException {
    out.println(
        "| Learner | Features | Rows | Rows/s | Beside | Its rows/s | Ratio |\n|---|---|---|---|---|---|---|");
    for (int features : new int[] {200, 1000, 5000}) {
      int count = rowsAt(features);
      double rate = count / seconds("onlineP", features);
      double floor = count / seconds("dsyrk", features);
      out.printf(
          "| Online-P | %,d | %,d | %,.0f | `dsyrk` alone | %,.0f | %.2f |%n",
          features, count, rate, floor, rate / floor);
      if (features == 200) {
        double fewer = count / seconds("onlinePWithFewerSolves", features);
        out.printf(
            "| Online-P, a model every 10,000 rows | 200 | %,d | %,.0f | `dsyrk` alone | %,.0f | %.2f |%n",
            count, fewer, floor, fewer / floor);
      }
    }
    double rate = rowsAt(200) / seconds("onlineT", 200);
    double plain = PLAIN_ROWS / seconds("plainOnlineT", 200);
    out.printf(
        "| Online-T | 200 | %,d | %,.0f | row by row, full decompositions | %,.0f | %.0f |%n",
        rowsAt(200), rate, plain, rate / plain);
  }

  private static double seconds(String method, int features) throws RunnerException {
    RunResult result =
        new Runner(
                new OptionsBuilder()
                    .include(LearnerSpeed.class.getSimpleName() + "\\." + method + "$")
                    .param("features", Integer.toString(features))
                    .timeUnit(TimeUnit.SECONDS)
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .runSingle();
    return result.getPrimaryResult().getScore();
  }

  private static int rowsAt(int features) {
    return ROWS.getOrDefault(features, 10_000);
  }
}
