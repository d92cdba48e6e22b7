package dev.spca.benchmarks.service;

import dev.spca.kafka.KafkaSettings;
import java.io.PrintStream;
import java.util.List;

/** The online job's time and memory as its rows, keys or features grow tenfold, each alone. */
public final class Scaling {
  private record Load(int keys, int rows, int features) {}

  private record Cost(
      double seconds, double processorSeconds, double heapMegabytes, double checkpointMegabytes) {}

  private static final Load USUAL = new Load(100, 4000, 50);
  private static final List<Load> TENFOLD =
      List.of(new Load(100, 40_000, 50), new Load(1000, 4000, 50), new Load(100, 4000, 500));

  /** Run first, so that Java has compiled the job. */
  private static final Load WARM_UP = new Load(100, 12_000, 50);

  private Scaling() {}

  public static void run(PrintStream out) throws Exception {
    out.println(
        "| Keys | Rows each | Features | Seconds | Processor seconds | Growth | Live heap, MB | Growth | Checkpoint, MB | Growth |\n|---|---|---|---|---|---|---|---|---|---|");
    measure(WARM_UP);
    Cost usual = measure(USUAL);
    print(USUAL, usual, usual, out);
    for (Load load : TENFOLD) {
      print(load, measure(load), usual, out);
    }
  }

  private static void print(Load load, Cost cost, Cost usual, PrintStream out) {
    out.printf(
        "| %,d | %,d | %d | %.1f | %.1f | %.1f× | %.1f | %.1f× | %.1f | %.1f× |%n",
        load.keys,
        load.rows,
        load.features,
        cost.seconds,
        cost.processorSeconds,
        cost.processorSeconds / usual.processorSeconds,
        cost.heapMegabytes,
        cost.heapMegabytes / usual.heapMegabytes,
        cost.checkpointMegabytes,
        cost.checkpointMegabytes / usual.checkpointMegabytes);
  }

  /** Each load has a cluster of its own, since one holds on to a job for a while after its end. */
  private static Cost measure(Load load) throws Exception {
    try (Rig rig = new Rig()) {
      return measure(rig, load);
    }
  }

  /**
   * The heap is what this process holds with the job running, beyond what it holds for an idle job.
   */
  private static Cost measure(Rig rig, Load load) throws Exception {
    KafkaSettings kafka = rig.topics("scale");
    TopicSpeed.fill(kafka, load.features, Samples.Encoding.PACKED, load.keys, load.rows);
    long before = rig.idleHeap();
    try (Rig.Running job = rig.stream(kafka, "--emit-idle=0")) {
      long rows = (long) load.keys * load.rows;
      Rig.Speed speed = job.speed(1, rows);
      long stored = job.checkpoint().getStateSize();
      return new Cost(
          rows / speed.rowsPerSecond(),
          rows * speed.processorMicrosPerRow() / 1e6,
          (Rig.liveHeap() - before) / 1e6,
          stored / 1e6);
    }
  }
}
