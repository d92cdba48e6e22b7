package dev.spca.benchmarks;

import dev.spca.benchmarks.batch.AlternatingExperiments;
import dev.spca.benchmarks.batch.ConvexExperiments;
import dev.spca.benchmarks.batch.FederatedExperiments;
import dev.spca.benchmarks.batch.RealTables;
import dev.spca.benchmarks.chaos.Chaos;
import dev.spca.benchmarks.incidents.LabelledSeries;
import dev.spca.benchmarks.online.LearnerSpeed;
import dev.spca.benchmarks.online.OnlineExperiments;
import dev.spca.benchmarks.online.StateSize;
import dev.spca.benchmarks.online.YoungKeys;
import dev.spca.benchmarks.service.CommandSpeed;
import dev.spca.benchmarks.service.DenseStreams;
import dev.spca.benchmarks.service.Latency;
import dev.spca.benchmarks.service.LoopCost;
import dev.spca.benchmarks.service.ManyKeys;
import dev.spca.benchmarks.service.Memory;
import dev.spca.benchmarks.service.RemoteRounds;
import dev.spca.benchmarks.service.Scaling;
import dev.spca.benchmarks.service.Soak;
import dev.spca.benchmarks.service.TopicSpeed;
import dev.spca.core.InvalidInputException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;

/** Runs the benchmarks that are named, or all but those that take arguments. */
public final class Benchmarks {
  private interface Body {
    void run(PrintStream out) throws Exception;
  }

  private record Benchmark(String name, String subject, Body body) {}

  private interface BodyWithArguments {
    /** Returns whether it passed. */
    boolean run(List<String> arguments, PrintStream out) throws Exception;
  }

  /** One that is named first and alone, since the words after its name are its own. */
  private record WithArguments(String name, String usage, String subject, BodyWithArguments body) {}

  /** Debian's, for which its python3-sklearn is installed. */
  public static final String PYTHON = "/usr/bin/python3";

  private static final List<Benchmark> ALL =
      List.of(
          new Benchmark(
              "learners",
              "The learners on one core, beside BLAS and the plain algorithm (JMH)",
              LearnerSpeed::run),
          new Benchmark("young", "A new key's first rows, beside an old key's", YoungKeys::run),
          new Benchmark("state", "A key's stored bytes, by features", StateSize::run),
          new Benchmark(
              "files", "A CSV through spca stream, beside scikit-learn", CommandSpeed::files),
          new Benchmark("startup", "Whole commands on a file of 1,000 rows", CommandSpeed::startup),
          new Benchmark(
              "kafka",
              "Kafka to Kafka, beside parsing alone; heap beside RocksDB",
              TopicSpeed::throughput),
          new Benchmark("scaling", "Ten times the rows, the keys and the features", Scaling::run),
          new Benchmark(
              "keys", "100,000 keys on RocksDB, far more than its cache holds", ManyKeys::run),
          new Benchmark(
              "latency",
              "From a row to its committed alarm; checkpoints during long solves",
              Latency::run),
          new Benchmark("loop", "The all-reduce loop's own cost", LoopCost::run),
          new Benchmark(
              "sites", "A round with remote sites, beside one in the job", RemoteRounds::run),
          new Benchmark("regret", "The GradFPS paper's section 5.3", OnlineExperiments::regret),
          new Benchmark(
              "error",
              "The GradFPS paper's section 5.4, with dense PCA and Oja",
              OnlineExperiments::error),
          new Benchmark("gradfps", "Batch GradFPS beside ADMM-FPS", ConvexExperiments::againstAdmm),
          new Benchmark(
              "genes", "Batch GradFPS at the gene study's size", ConvexExperiments::geneStudy),
          new Benchmark(
              "faps", "FAPS beside subspace iteration and LocalPower", FederatedExperiments::faps),
          new Benchmark("dssal1", "DSSAL1 beside ManPG-Ada", FederatedExperiments::dssal1),
          new Benchmark("amanpg", "The A-ManPG paper's table 1", AlternatingExperiments::sparsePca),
          new Benchmark("cca", "The A-ManPG paper's table 5", AlternatingExperiments::sparseCca),
          new Benchmark(
              "thanos", "The THANOS paper's smoothing experiment", FederatedExperiments::thanos),
          new Benchmark("million", "A million one-row keys in a heap of 2 GB", Memory::million));

  private static final List<WithArguments> WITH_ARGUMENTS =
      List.of(
          new WithArguments(
              "tables",
              NamedTable.ARGUMENTS,
              "Real tables, beside scikit-learn's sparse PCA",
              (arguments, out) -> {
                RealTables.run(arguments, out);
                return true;
              }),
          new WithArguments(
              "dense",
              NamedTable.ARGUMENTS,
              "Real tables as long streams, beside IncrementalPCA",
              (arguments, out) -> {
                DenseStreams.run(arguments, out);
                return true;
              }),
          new WithArguments(
              "incidents",
              LabelledSeries.ARGUMENTS,
              "Labelled series, beside Random Cut Forest and dense PCA",
              (arguments, out) -> {
                LabelledSeries.run(arguments, out);
                return true;
              }),
          new WithArguments(
              "chaos",
              Chaos.ARGUMENTS,
              "Kills of the job, a TaskManager or the broker, beside an undisturbed run",
              (arguments, out) -> Chaos.run(arguments, root(), out)),
          new WithArguments(
              "soak",
              Soak.ARGUMENTS,
              "An hour of readings, incidents and expiring keys: live heap and resident memory",
              Soak::run));

  private Benchmarks() {}

  public static void main(String[] arguments) throws Exception {
    List<String> names = List.of(arguments);
    for (WithArguments benchmark : WITH_ARGUMENTS) {
      if (names.indexOf(benchmark.name) == 0) {
        System.exit(run(benchmark, names.subList(1, names.size())));
      }
    }
    List<Benchmark> chosen =
        ALL.stream().filter(b -> names.contains(b.name) || names.contains("all")).toList();
    if (chosen.size() < Math.max(1, names.size())) {
      System.err.println("usage: benchmarks/run NAME... | all");
      ALL.forEach(benchmark -> System.err.printf("  %-9s %s%n", benchmark.name, benchmark.subject));
      for (WithArguments benchmark : WITH_ARGUMENTS) {
        System.err.printf(
            "or: benchmarks/run %s %s%n  %-9s %s%n",
            benchmark.name, benchmark.usage, benchmark.name, benchmark.subject);
      }
      System.exit(2);
    }
    for (Benchmark benchmark : chosen) {
      System.out.println("\n## " + benchmark.subject + "\n");
      benchmark.body.run(System.out);
    }
    System.exit(0);
  }

  private static int run(WithArguments benchmark, List<String> arguments) throws Exception {
    System.out.println("\n## " + benchmark.subject + "\n");
    try {
      return benchmark.body.run(arguments, System.out) ? 0 : 1;
    } catch (InvalidInputException e) {
      System.err.println(e.getMessage());
      return 2;
    }
  }

  /** The checkout that benchmarks/run was started from. */
  public static Path root() {
    return Path.of(System.getProperty("spca.root", "."));
  }
}
