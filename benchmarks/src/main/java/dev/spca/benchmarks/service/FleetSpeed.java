package dev.spca.benchmarks.service;

import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.core.internal.model.Rows;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.PrintStream;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** The commands that look at a whole fleet, at 1,000 keys and at ten times as many. */
public final class FleetSpeed {
  private static final int FEATURES = 12;
  private static final int ROWS = 200;

  private FleetSpeed() {}

  public static void run(PrintStream out) throws IOException {
    out.println(
        "| Keys | `status`, s | `peers`, s | `report`, s | Opening it in Chromium, s | Its size, MB |");
    out.println("|---|---|---|---|---|---|");
    for (int keys : new int[] {1_000, 10_000}) {
      try (TemporaryFolder folder = TemporaryFolder.create()) {
        String model = folder.path().resolve("model").toString();
        Path page = folder.path().resolve("report.html");
        Programs.output(
            Programs.spca(
                "stream",
                "--input",
                write(folder.path().resolve("rows.csv"), keys),
                "--key=unit",
                "--output",
                model));
        out.printf(
            "| %,d | %.1f | %.1f | %.1f | %.1f | %.1f |%n",
            keys,
            Programs.seconds(Programs.spca("status", "--model", model)),
            Programs.seconds(Programs.spca("peers", "--model", model)),
            Programs.seconds(
                Programs.spca("report", "--input", model, "--output", page.toString())),
            Programs.seconds(
                new ProcessBuilder(
                    "chromium",
                    "--headless",
                    "--no-sandbox",
                    "--dump-dom",
                    page.toUri().toString())),
            Files.size(page) / 1e6);
      }
    }
  }

  private static String write(Path file, int keys) throws IOException {
    Planted planted = new Planted(Planted.FEWEST_FEATURES, 1);
    try (Writer text = Files.newBufferedWriter(file)) {
      text.write("unit," + String.join(",", Rows.positionalNames(FEATURES)) + "\n");
      for (int key = 0; key < keys; key++) {
        for (double[] row : planted.next(ROWS).toRows()) {
          text.write("pump-" + key + "," + CommandSpeed.line(Arrays.copyOf(row, FEATURES)));
        }
      }
    }
    return file.toString();
  }
}
