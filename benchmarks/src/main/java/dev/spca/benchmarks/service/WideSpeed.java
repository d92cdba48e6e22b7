package dev.spca.benchmarks.service;

import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.OnlineSparsePca;
import dev.spca.testkit.internal.problems.Baskets;
import dev.spca.testkit.internal.problems.GeneModules;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Very wide and sparse rows through {@code spca stream}, beside gensim's one-pass LSI. */
public final class WideSpeed {
  private static final int COMPONENTS = 3;

  /**
   * Takes a file of JSON lines, and the components. Its names come from a pass that is not timed.
   */
  private static final String LSI =
      """
      import json, sys, time
      from gensim.models import LsiModel
      ids = {}
      for line in open(sys.argv[1]):
          for name in json.loads(line):
              ids.setdefault(name, len(ids))
      start = time.time()
      rows = ([(ids[name], value) for name, value in json.loads(line).items()] for line in open(sys.argv[1]))
      LsiModel(rows, num_topics=int(sys.argv[2]), id2word={slot: name for name, slot in ids.items()}, onepass=True)
      print(time.time() - start)
      """;

  private WideSpeed() {}

  public static void run(PrintStream out) throws IOException {
    out.println(
        "| Rows | Names in a row | Among | Groups found | Seconds | Saved state | Speed over LSI |");
    out.println("|---|---|---|---|---|---|---|");
    sparse(200_000, 20, 900_000, out);
    sparse(200_000, 20, 90_000, out);
    sparse(200_000, 80, 90_000, out);

    out.println("\n" + CommandSpeed.HEADER);
    CommandSpeed.compare(
        "gene modules", new GeneModules(20_000, 1).next(2400).toRows(), COMPONENTS, true, out);
  }

  private static void sparse(int rows, int perRow, int names, PrintStream out) throws IOException {
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      Path file = folder.path().resolve("rows.jsonl");
      Baskets baskets = new Baskets(COMPONENTS, names, perRow, 1);
      OnlineSparsePca learner = OnlineSparsePca.builder().components(COMPONENTS).build();
      try (Writer text = Files.newBufferedWriter(file)) {
        for (int i = 0; i < rows; i++) {
          Map<String, Double> row = baskets.get();
          text.write(Baskets.json(row) + "\n");
          learner.update(row);
        }
      }
      Path saved = folder.path().resolve("learner");
      learner.save(saved);
      ProcessBuilder ours =
          Programs.spca(
              "stream",
              "--input",
              file.toString(),
              "--absent=zero",
              "--components=" + COMPONENTS,
              "--json");
      ours.environment().put("SPCA_JAVA_OPTS", "-Xmx600m");
      double seconds = Programs.seconds(ours);
      double peer =
          Double.parseDouble(
              Programs.output(Programs.python(LSI, file.toString(), "" + COMPONENTS)));
      out.printf(
          "| %,d | %d | %,d | %s | %.0f | %.0f MB | %.1f× |%n",
          rows,
          perRow,
          names,
          Baskets.supports(learner.model()).containsAll(baskets.groups()) ? "exactly" : "no",
          seconds,
          Files.size(saved) / 1e6,
          peer / seconds);
    }
  }
}
