package dev.spca.flink.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.internal.allreduce.AllReduce;
import dev.spca.flink.internal.allreduce.HostedProtocol;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** A solve at the centre that takes twice as long as a checkpoint may. */
class LongSolveTest {
  private static final int ITERATIONS = 1000;
  private static final Duration ITERATION = Duration.ofMillis(3);
  private static final Duration CHECKPOINT_TIMEOUT = Duration.ofMillis(1500);

  private static final AtomicBoolean FAILED = new AtomicBoolean();
  private static final AtomicLong RESUMED_AT = new AtomicLong();

  @TempDir Path folder;

  @Test
  void itEndsAndResumesInTheMiddleAfterAFailure() throws Exception {
    Matrix rows = Matrix.gaussian(60, 200, new SplittableRandom(1));
    String file = Data.csv(folder.resolve("rows.csv"), rows);
    FitFlags flags = new FitFlags();
    CommandLines.configure(new CommandLine(flags))
        .parseArgs(
            "--input=" + file,
            "--algorithm=amanpg",
            "--components=4",
            "--lambda=0.001",
            "--tolerance=1e-14",
            "--max-rounds=" + ITERATIONS);
    FitProtocol protocol = ((FitJob.OnFiles) flags.job()).protocol();
    SparseModel expected =
        ((FitResult.Pca) protocol.fit().run(List.of(Shard.of(file, rows)))).model();
    assertThat(expected.solver().rounds()).isEqualTo(ITERATIONS);

    StreamExecutionEnvironment env =
        Flinks.environment(
            new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofMillis(20))
                .set(CheckpointingOptions.CHECKPOINTING_TIMEOUT, CHECKPOINT_TIMEOUT)
                .set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
                .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, 10)
                .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO));
    new Destination(folder, null, 1)
        .attach(AllReduce.define(env, new Slowed(protocol), Identity.of("fit")), "fit");
    Flinks.submit(env).finish();

    assertThat(FAILED).isTrue();
    assertThat(RESUMED_AT.get()).isGreaterThan(1);
    assertThat(Data.written(folder, Channel.ESTIMATES, EstimateRecord.class))
        .singleElement()
        .extracting(estimate -> Data.fingerprint(estimate.model()))
        .isEqualTo(Data.fingerprint(expected));
  }

  /** Makes each iteration slow, and fails once after two checkpoints in the solve have begun. */
  private static final class SlowCentre implements Centre<FitResult> {
    private final Centre<FitResult> centre;
    private long iteration;
    private int checkpoints;

    SlowCentre(Centre<FitResult> centre) {
      this.centre = centre;
    }

    @Override
    public Message start() {
      return centre.start();
    }

    @Override
    public Outcome<FitResult> step(Message sum) {
      if (checkpoints >= 2 && iteration < ITERATIONS && !FAILED.getAndSet(true)) {
        throw new IllegalStateException("the centre fails");
      }
      Outcome<FitResult> outcome = centre.step(sum);
      for (Round round : outcome.progress()) {
        if (iteration > 0) {
          LockSupport.parkNanos((round.round() - iteration) * ITERATION.toNanos());
        } else {
          RESUMED_AT.set(round.round());
        }
        iteration = round.round();
      }
      return outcome;
    }

    @Override
    public Message save() {
      checkpoints += iteration > 0 ? 1 : 0;
      return centre.save();
    }

    @Override
    public void restore(Message state) {
      centre.restore(state);
    }

    @Override
    public void close() {
      centre.close();
    }
  }

  private record Slowed(FitProtocol fit) implements HostedProtocol<FitResult> {
    @Override
    public int sites() {
      return fit.sites();
    }

    @Override
    public int[][] neighbours() {
      return fit.neighbours();
    }

    @Override
    public Loaded load(int[] indices, BlockStore store) throws IOException {
      return fit.load(indices, store);
    }

    @Override
    public Centre<FitResult> centre() {
      return new SlowCentre(fit.centre());
    }

    @Override
    public RoundRecord describe(Round round, long bytesSent) {
      return fit.describe(round, bytesSent);
    }

    @Override
    public List<OutputRecord> finish(FitResult result) throws IOException {
      return fit.finish(result);
    }
  }
}
