package dev.spca.benchmarks.service;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.formats.MetricsRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.RecordConsumer;
import dev.spca.testkit.internal.problems.Planted;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** How long a consumer at read_committed waits for an alarm, in calm and beside a very hard key. */
public final class Latency {
  private static final int FEATURES = 50;
  private static final int WARM_ROWS = 2000;
  private static final int PROBES = 300;
  private static final Duration PROBE_EVERY = Duration.ofMillis(73);

  /** Pure noise has no sparse answer, so every solve runs to its limits. */
  private static final int HARD_FEATURES = 3000;

  private Latency() {}

  public static void run(PrintStream out) throws Exception {
    out.println(
        "| Checkpoints every | Beside | Median, s | 99th percentile, s | Longest solve, s | Longest checkpoint, s | Failed checkpoints |\n|---|---|---|---|---|---|---|");
    try (Rig rig = new Rig()) {
      measure(rig, "1", false, out);
      measure(rig, "0.2", false, out);
      measure(rig, "1", true, out);
    }
  }

  private static void measure(Rig rig, String interval, boolean hardKey, PrintStream out)
      throws Exception {
    KafkaSettings kafka = rig.topics("latency-" + interval + "-" + hardKey);
    Planted problem = new Planted(FEATURES, 2);
    try (Samples samples = new Samples(kafka, FEATURES, Samples.Encoding.PACKED);
        Rig.Running job =
            rig.stream(
                kafka, "--checkpoint-interval=" + interval, "--emit-idle=0", "--lambda=0.04");
        RecordConsumer consumer =
            RecordConsumer.open(kafka, kafka.topics().scores(), kafka.topics().metrics())) {
      Stream.of(problem.next(WARM_ROWS).toRows()).forEach(row -> samples.send("probe", row));
      job.awaitRows(WARM_ROWS);
      long failedAtStart = job.checkpoints().getCounts().getNumberOfFailedCheckpoints();
      AtomicLongArray sent = new AtomicLongArray(PROBES);
      FutureTask<Boolean> sender = new FutureTask<>(() -> probe(samples, problem, sent, hardKey));
      new Thread(sender).start();

      double[] waits = new double[PROBES];
      double longestSolve = 0;
      for (int seen = 0; seen < PROBES; ) {
        for (OutputRecord record : consumer.poll(Duration.ofMillis(100))) {
          if (record instanceof MetricsRecord metrics) {
            longestSolve = Math.max(longestSolve, metrics.solver().seconds());
          } else if (record instanceof ScoreRecord alarm
              && alarm.key().equals("probe")
              && alarm.score().row() > WARM_ROWS) {
            waits[seen++] =
                (System.nanoTime() - sent.get((int) alarm.score().row() - WARM_ROWS - 1)) / 1e9;
          }
        }
      }
      sender.get();
      Arrays.sort(waits);
      out.printf(
          "| %s s | %s | %.2f | %.2f | %.2f | %.2f | %d |%n",
          interval,
          hardKey ? "a key of %,d noise features".formatted(HARD_FEATURES) : "nothing",
          waits[PROBES / 2],
          waits[PROBES * 99 / 100 - 1],
          longestSolve,
          job.checkpoints().getSummaryStats().getEndToEndDurationStats().getMaximum() / 1e3,
          job.checkpoints().getCounts().getNumberOfFailedCheckpoints() - failedAtStart);
    }
  }

  private static boolean probe(
      Samples samples, Planted problem, AtomicLongArray sent, boolean hardKey)
      throws InterruptedException {
    RandomGenerator random = new SplittableRandom(1);
    for (int i = 0; i < PROBES; i++) {
      double[] faulty = problem.next(1).data();
      faulty[i % FEATURES] += 25;
      sent.set(i, System.nanoTime());
      samples.send("probe", faulty);
      for (int row = 0; hardKey && row < 4; row++) {
        samples.send("hard", Matrix.gaussian(HARD_FEATURES, 1, random).data());
      }
      Thread.sleep(PROBE_EVERY.toMillis());
    }
    return true;
  }
}
