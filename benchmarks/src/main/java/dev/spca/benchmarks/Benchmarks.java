package dev.spca.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import dev.spca.benchmarks.service.FleetSpeed;
import dev.spca.benchmarks.service.Latency;
import dev.spca.benchmarks.service.ManyKeys;
import dev.spca.benchmarks.service.Memory;
import dev.spca.benchmarks.service.Scaling;
import dev.spca.benchmarks.service.Soak;
import dev.spca.benchmarks.service.TopicSpeed;
import dev.spca.benchmarks.service.WideSpeed;
import dev.spca.core.InvalidInputException;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.stream.Stream;

/** Runs the benchmarks that are named, or all but those that take arguments. */
public final class Benchmarks {
  private interface Body {
    void run(List<String> arguments, PrintStream out) throws Exception;
  }

  private interface PlainBody {
    void run(PrintStream out) throws Exception;
  }

  /**
   * One that has a {@code usage} is named first and alone, since the words after it are its own.
   */
  private record Benchmark(String name, String usage, String subject, Body body) {}

  private static final List<Benchmark> ALL =
      List.of(
          plain(
              "learners",
              "The learners on one core, beside BLAS and the plain algorithm (JMH)",
              LearnerSpeed::run),
          plain("young", "A new key's first rows, beside an old key's", YoungKeys::run),
          plain(
              "wide",
              "Sparse rows beside gensim's LSI, and 20,000 dense features beside IncrementalPCA",
              WideSpeed::run),
          plain("fleet", "Status, peers and the report, for 10,000 keys", FleetSpeed::run),
          plain("state", "A key's stored bytes, by features", StateSize::run),
          plain("startup", "Whole commands on a file of 1,000 rows", CommandSpeed::startup),
          plain(
              "kafka",
              "Kafka to Kafka, beside parsing alone; heap beside RocksDB",
              TopicSpeed::throughput),
          plain("scaling", "Ten times the rows, the keys and the features", Scaling::run),
          plain("keys", "100,000 keys on RocksDB, far more than its cache holds", ManyKeys::run),
          plain(
              "latency",
              "From a row to its committed alarm; checkpoints during long solves",
              Latency::run),
          plain("regret", "The GradFPS paper's section 5.3", OnlineExperiments::regret),
          plain(
              "error",
              "The GradFPS paper's section 5.4, with dense PCA and Oja",
              OnlineExperiments::error),
          plain("gradfps", "Batch GradFPS beside ADMM-FPS", ConvexExperiments::againstAdmm),
          plain("genes", "Batch GradFPS at the gene study's size", ConvexExperiments::geneStudy),
          plain(
              "faps", "FAPS beside subspace iteration and LocalPower", FederatedExperiments::faps),
          plain("dssal1", "DSSAL1 beside ManPG-Ada", FederatedExperiments::dssal1),
          plain("amanpg", "The A-ManPG paper's table 1", AlternatingExperiments::sparsePca),
          plain("cca", "The A-ManPG paper's table 5", AlternatingExperiments::sparseCca),
          plain("thanos", "The THANOS paper's smoothing experiment", FederatedExperiments::thanos),
          plain("million", "A million one-row keys in a heap of 2 GB", Memory::million),
          new Benchmark(
              "files",
              "[" + NamedTable.ARGUMENTS + "]",
              "A CSV through spca stream, beside IncrementalPCA",
              CommandSpeed::files),
          new Benchmark(
              "tables",
              NamedTable.ARGUMENTS,
              "Real tables, beside scikit-learn's sparse PCA",
              RealTables::run),
          new Benchmark(
              "incidents",
              LabelledSeries.ARGUMENTS,
              "Labelled series, beside Random Cut Forest and dense PCA",
              LabelledSeries::run),
          new Benchmark(
              "chaos",
              Chaos.ARGUMENTS,
              "Kills of the job, a TaskManager or the broker, beside an undisturbed run",
              (arguments, out) -> require(Chaos.run(arguments, Programs.root(), out))),
          new Benchmark(
              "soak",
              Soak.ARGUMENTS,
              "An hour of readings, incidents and expiring keys: live heap and resident memory",
              (arguments, out) -> require(Soak.run(arguments, out))));

  private Benchmarks() {}

  private static Benchmark plain(String name, String subject, PlainBody body) {
    return new Benchmark(name, "", subject, (arguments, out) -> body.run(out));
  }

  private static void require(boolean passed) {
    if (!passed) {
      System.exit(1);
    }
  }

  public static void main(String[] arguments) throws Exception {
    List<String> words = Stream.of(arguments).filter(word -> !word.equals("--save")).toList();
    List<Benchmark> chosen =
        ALL.stream()
            .filter(each -> !each.usage.isEmpty() && words.indexOf(each.name) == 0)
            .toList();
    if (chosen.isEmpty()) {
      chosen =
          ALL.stream()
              .filter(
                  each ->
                      each.usage.isEmpty() && (words.contains(each.name) || words.contains("all")))
              .toList();
      if (chosen.size() < Math.max(1, words.size())) {
        System.err.println("usage: benchmarks/run [--save] NAME... | all");
        ALL.forEach(
            each ->
                System.err.printf(
                    "  %-9s %s%n", each.name, (each.subject + ". " + each.usage).strip()));
        System.exit(2);
      }
    }
    try {
      for (Benchmark benchmark : chosen) {
        System.out.println("\n## " + benchmark.subject + "\n");
        List<String> own = benchmark.usage.isEmpty() ? List.of() : words.subList(1, words.size());
        if (words.size() < arguments.length) {
          save(benchmark, own);
        } else {
          benchmark.body.run(own, System.out);
        }
      }
    } catch (InvalidInputException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
    System.exit(0);
  }

  private static void save(Benchmark benchmark, List<String> arguments) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    benchmark.body.run(arguments, new PrintStream(bytes, true, UTF_8));
    System.out.print(bytes.toString(UTF_8));
    new ResultsPage(Programs.root().resolve("benchmarks/results.md"))
        .save(benchmark.name, arguments, bytes.toString(UTF_8));
  }
}
