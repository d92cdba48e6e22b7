package dev.spca.benchmarks.service;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.cli.internal.local.LocalCluster;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.flink.internal.allreduce.AllReduce;
import dev.spca.flink.internal.allreduce.HostedProtocol;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.Collections;
import java.util.List;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Rounds in which sites and centre do nothing but pass a 1000×10 matrix on. */
public final class LoopCost {
  private static final int WARM_UP = 3000;
  private static final int ROUNDS = 3000;

  private LoopCost() {}

  private record Payload(Matrix matrix) {}

  private static final class Timer implements Centre<Double> {
    private final Message payload = Message.of(new Payload(Matrix.zeros(1000, 10)));
    private int round;
    private long started;

    @Override
    public Message start() {
      return payload;
    }

    @Override
    public Outcome<Double> step(Message sum) {
      started = ++round == WARM_UP ? System.nanoTime() : started;
      return round < WARM_UP + ROUNDS
          ? Outcome.next(payload)
          : Outcome.done((System.nanoTime() - started) / 1e6 / ROUNDS);
    }
  }

  private record Echo(int sites) implements HostedProtocol<Double> {
    @Override
    public int[][] neighbours() {
      return new int[sites][0];
    }

    @Override
    public Loaded load(int[] indices, BlockStore store) {
      return new Loaded(
          Collections.nCopies(
              indices.length, (broadcast, inbox) -> Site.Reply.of(broadcast.as(Payload.class))),
          List.of());
    }

    @Override
    public Centre<Double> centre() {
      return new Timer();
    }

    @Override
    public OutputRecord describe(Round round, long bytesSent) {
      throw new IllegalStateException("the timer reports no rounds");
    }

    @Override
    public List<OutputRecord> finish(Double millis) {
      return List.of(new NoticeRecord("loop", 0, "timing", "%.2f".formatted(millis)));
    }
  }

  public static void run(PrintStream out) throws Exception {
    out.println("| Sites | Parallelism | Milliseconds a round |\n|---|---|---|");
    try (TemporaryFolder folder = TemporaryFolder.create();
        LocalCluster cluster = new LocalCluster(3, folder.path())) {
      for (int sites : new int[] {2, 8, 32}) {
        StreamExecutionEnvironment env = new StreamExecutionEnvironment(new Configuration());
        env.setParallelism(2).enableCheckpointing(1000);
        new Destination(folder.path(), null, 1)
            .attach(AllReduce.define(env, new Echo(sites), Identity.of("loop")), "loop");
        cluster
            .run(env.getStreamGraph().getJobGraph())
            .get()
            .toJobExecutionResult(LoopCost.class.getClassLoader());
        NoticeRecord timing =
            (NoticeRecord) Records.parse(Files.readAllBytes(Channel.METRICS.file(folder.path())));
        out.printf("| %d | 2 | %s |%n", sites, timing.message());
      }
    }
  }
}
