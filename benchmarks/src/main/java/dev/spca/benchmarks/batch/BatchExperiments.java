package dev.spca.benchmarks.batch;

import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The experiments of the batch solvers' papers. Each prints Markdown tables. */
public final class BatchExperiments {
  private BatchExperiments() {}

  /** The experiments by name, in the order in which {@link #run} runs them. */
  public static Map<String, Consumer<PrintStream>> byName() {
    Map<String, Consumer<PrintStream>> all = new LinkedHashMap<>();
    all.put("gradfps", ConvexExperiments::againstAdmm);
    all.put("genes", ConvexExperiments::geneStudy);
    all.put("faps", FederatedExperiments::faps);
    all.put("dssal1", FederatedExperiments::dssal1);
    all.put("amanpg", AlternatingExperiments::sparsePca);
    all.put("cca", AlternatingExperiments::sparseCca);
    all.put("thanos", FederatedExperiments::thanos);
    return all;
  }

  public static void run(PrintStream out) {
    byName().values().forEach(experiment -> experiment.accept(out));
  }
}
