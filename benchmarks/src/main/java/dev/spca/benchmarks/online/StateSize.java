package dev.spca.benchmarks.online;

import static java.util.Objects.requireNonNull;

import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.online.HeapContext;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.PrintStream;
import picocli.CommandLine;

/** The bytes that a checkpoint holds for one key, at the default settings. */
public final class StateSize {
  /** One row short of a mini-batch after the second regular model, when the most rows wait. */
  private static final long ROWS =
      2 * new OptionValues().get(Settings.EMIT_EVERY)
          + new OptionValues().get(Settings.BATCH_SIZE)
          - 1;

  private StateSize() {}

  public static void run(PrintStream out) throws IOException {
    out.println(
        "| Features | Online-P, kB | In packed triangles | Online-T, kB |\n|---|---|---|---|");
    for (int features : new int[] {50, 200, 1000, 5000}) {
      double onlineP = bytes(OnlineAlgorithm.ONLINE_P, features);
      out.printf(
          "| %,d | %,.0f | %.2f | %,.0f |%n",
          features,
          onlineP / 1e3,
          onlineP / Double.BYTES / PackedSymmetric.start(features),
          bytes(OnlineAlgorithm.ONLINE_T, features) / 1e3);
    }
  }

  private static long bytes(OnlineAlgorithm algorithm, int features) throws IOException {
    StreamFlags flags = new StreamFlags();
    CommandLines.configure(new CommandLine(flags))
        .parseArgs("--input=-", "--algorithm=" + algorithm);
    HeapContext key = new HeapContext(flags.job().settings().learner(), null);
    RowProcessor processor = RowProcessor.of(FeatureNames.positional(features), key.settings());
    Planted problem = new Planted(features, 1);
    for (long row = 0; row < ROWS; row++) {
      Row values = Row.of(problem.next(1).data());
      processor.learn(
          processor.judge(values, RowProcessor.Scores.NONE, key.settings().alarms()), key);
    }
    return (long) processor.toBytes().length + requireNonNull(key.learner()).toBytes().length;
  }
}
