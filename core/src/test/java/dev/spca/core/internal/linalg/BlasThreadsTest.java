package dev.spca.core.internal.linalg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.factory.Nd4j;

/** The threads belong to a process, so each case takes a new one. */
class BlasThreadsTest {
  @ParameterizedTest
  @CsvSource({
    "nobody, 1 1",
    "program, 3 1",
    "OMP_NUM_THREADS=3, 3 1",
    "OPENBLAS_NUM_THREADS=3, 3 1",
    "OPENBLAS_NUM_THREADS=1, 1 1"
  })
  void aChoiceIsKeptUntilOneThreadIsRequired(String chooser, String threads) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Program.class.getName(),
            chooser);
    builder.environment().keySet().removeIf(name -> name.endsWith("_THREADS"));
    int equals = chooser.indexOf('=');
    if (equals > 0) {
      builder.environment().put(chooser.substring(0, equals), chooser.substring(equals + 1));
    }

    Process process = builder.redirectErrorStream(true).start();

    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .endsWith("threads " + threads);
  }

  static final class Program {
    private Program() {}

    public static void main(String[] arguments) {
      if (arguments[0].equals("program")) {
        Nd4j.factory().blas().setMaxThreads(3);
      }
      Lapack.eigen(Matrix.identity(2).times(Matrix.identity(2)));
      int afterUse = Nd4j.factory().blas().getMaxThreads();
      BlasThreads.requireOne();
      System.out.print("threads " + afterUse + " " + Nd4j.factory().blas().getMaxThreads());
    }
  }
}
