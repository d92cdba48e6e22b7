package dev.spca.flink.internal.allreduce;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.InProcessDriver;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.batch.internal.protocol.Round;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.Data;
import dev.spca.flink.Flinks;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RoundRecord;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The loop itself, on a protocol whose result shows any message that is lost, repeated or out of
 * order.
 */
class AllReduceTest {
  private static final int ROUNDS = 120;
  private static final int SITES = 19;

  /** What to do at each step; the tasks run in this JVM. */
  private static volatile Sabotage sabotage = (place, round) -> false;

  private static final AtomicLong CHECKPOINTED_ROUND = new AtomicLong();
  private static final AtomicLong RESTORES = new AtomicLong();
  private static final Set<List<Integer>> DELIVERIES = ConcurrentHashMap.newKeySet();

  enum Place {
    LOAD,
    SITE,
    REDUCER,
    CENTRE
  }

  interface Sabotage {
    /** Whether to fail here; it may also take its time. */
    boolean strikes(Place place, long round);
  }

  @TempDir Path folder;

  @BeforeEach
  void behave() {
    sabotage = (place, round) -> false;
    CHECKPOINTED_ROUND.set(0);
    RESTORES.set(0);
    DELIVERIES.clear();
  }

  private record Total(long round, double total) {}

  private record Values(double[] values) {}

  private record Post(int from, double value) {}

  private static final class Mixer implements Site {
    private final int index;
    private double value;

    Mixer(int index) {
      this.index = index;
    }

    @Override
    public Reply step(Message broadcast, List<Message> inbox) {
      Total asked = broadcast.as(Total.class);
      long round = asked.round();
      value = Math.sin(3 * value + index + asked.total());
      for (Message post : inbox) {
        Post posted = post.as(Post.class);
        DELIVERIES.add(List.of(posted.from(), index));
        value = Math.cos(2 * value + posted.value());
      }
      if (index == 9 && sabotage.strikes(Place.SITE, round)) {
        throw new IllegalStateException("a site fails");
      }
      // Replies of different shapes cannot be added.
      double[] reply =
          index == 9 && sabotage.strikes(Place.REDUCER, round)
              ? new double[2]
              : new double[] {value};
      return new Reply(
          Message.of(new Values(reply)), Optional.of(Message.of(new Post(index, value))));
    }

    @Override
    public Message save() {
      return Message.of(new Post(index, value));
    }

    @Override
    public void restore(Message state) {
      value = state.as(Post.class).value();
    }
  }

  private static final class Tally implements Centre<Double> {
    private long round;
    private double total;

    @Override
    public Message start() {
      return Message.of(new Total(round, total));
    }

    @Override
    public Outcome<Double> step(Message sum) {
      if (sabotage.strikes(Place.CENTRE, round)) {
        throw new IllegalStateException("the centre fails");
      }
      total = total / 2 + sum.as(Values.class).values()[0];
      Round progress = Round.of(++round, total, 0);
      return round == ROUNDS ? Outcome.done(total, progress) : Outcome.next(start(), progress);
    }

    @Override
    public Message save() {
      CHECKPOINTED_ROUND.set(round);
      return start();
    }

    @Override
    public void restore(Message state) {
      RESTORES.incrementAndGet();
      Total saved = state.as(Total.class);
      round = saved.round();
      total = saved.total();
    }
  }

  private record Mixing(boolean ring) implements HostedProtocol<Double> {
    @Override
    public int sites() {
      return SITES;
    }

    @Override
    public int[][] neighbours() {
      return IntStream.range(0, SITES)
          .mapToObj(
              i ->
                  ring
                      ? IntStream.of((i + 1) % SITES, (i + SITES - 1) % SITES).sorted().toArray()
                      : new int[0])
          .toArray(int[][]::new);
    }

    @Override
    public Loaded load(int[] indices, BlockStore store) {
      sabotage.strikes(Place.LOAD, indices[0]);
      return new Loaded(IntStream.of(indices).<Site>mapToObj(Mixer::new).toList(), List.of());
    }

    @Override
    public Centre<Double> centre() {
      return new Tally();
    }

    @Override
    public RoundRecord describe(Round round, long bytesSent) {
      OptionalDouble none = OptionalDouble.empty();
      return new RoundRecord(
          "default", 0, "mixing", round.round(), round.objective(), none, none, none, bytesSent);
    }

    @Override
    public List<OutputRecord> finish(Double total) {
      return List.of();
    }
  }

  private static List<OutputRecord> inProcess(Mixing protocol) {
    List<OutputRecord> rounds = new ArrayList<>();
    List<Site> sites =
        protocol.load(IntStream.range(0, SITES).toArray(), BlockStore.bounded()).sites();
    InProcessDriver.run(
        new Tally(),
        sites,
        site -> protocol.neighbours()[site],
        (round, bytes) -> rounds.add(protocol.describe(round, bytes)));
    return rounds;
  }

  private List<RoundRecord> onFlink(Mixing protocol, int parallelism) throws Exception {
    StreamExecutionEnvironment env =
        Flinks.environment(
            new Configuration()
                .set(CoreOptions.DEFAULT_PARALLELISM, parallelism)
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofMillis(15))
                .set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay")
                .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, 3)
                .set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO));
    new Destination(folder, null, 1)
        .attach(AllReduce.define(env, protocol, Identity.of("test")), "test");
    Flinks.submit(env).finish();
    return Data.written(folder, Channel.METRICS, RoundRecord.class);
  }

  @ParameterizedTest
  @CsvSource({"false, 1", "false, 4", "true, 1", "true, 3"})
  void bothDriversAgreeToTheBitAtAnyParallelism(boolean ring, int parallelism) throws Exception {
    assertThat(onFlink(new Mixing(ring), parallelism))
        .isEqualTo(inProcess(new Mixing(ring)))
        .hasSize(ROUNDS);
  }

  @Test
  void aPostReachesTheNeighboursAndNoOneElse() throws Exception {
    onFlink(new Mixing(true), 3);

    assertThat(DELIVERIES)
        .hasSize(2 * SITES)
        .allMatch(pair -> Set.of(1, SITES - 1).contains(Math.abs(pair.get(0) - pair.get(1))));
  }

  @ParameterizedTest
  @CsvSource({"SITE, false", "REDUCER, false", "CENTRE, false", "SITE, true", "CENTRE, true"})
  void failuresLeaveNoTrace(Place failing, boolean ring) throws Exception {
    List<OutputRecord> expected = inProcess(new Mixing(ring));
    Set<Long> due = ConcurrentHashMap.newKeySet();
    due.addAll(List.of(60L, 90L, ROUNDS - 1L));
    sabotage =
        (place, round) -> {
          dawdleUntilCheckpointed(place, round);
          return place == failing && due.remove(round);
        };

    assertThat(onFlink(new Mixing(ring), 2)).isEqualTo(expected);
    assertThat(RESTORES).hasValue(3);
  }

  /** Slows the first rounds until two checkpoints have begun, by when the first is complete. */
  private static void dawdleUntilCheckpointed(Place place, long round) {
    if (place == Place.CENTRE && round < 50 && (CHECKPOINTED_ROUND.get() == 0 || round % 5 == 0)) {
      LockSupport.parkNanos(Duration.ofMillis(60).toNanos());
    }
  }

  @Test
  void noRoundBeginsBeforeEveryShardIsLoaded() throws Exception {
    List<OutputRecord> expected = inProcess(new Mixing(false));
    CountDownLatch otherSiteAnswered = new CountDownLatch(1);
    sabotage =
        (place, round) -> {
          if (place == Place.SITE) { // site 9, which is on task 1
            otherSiteAnswered.countDown();
          } else if (place == Place.LOAD && round == 0) {
            await().atMost(Data.PATIENCE).until(() -> otherSiteAnswered.getCount() == 0);
          }
          return false;
        };

    assertThat(onFlink(new Mixing(false), 2)).isEqualTo(expected);
  }

  @Test
  void aBroadcastMadeWhileTheJobIsBeingCancelledNeverMeetsTheRestoredJob() {
    Feedback centre = Feedback.open("loop");
    Feedback head = Feedback.open("loop");
    centre.put(List.of(RoundMessage.broadcast(7, Message.EMPTY)));
    centre.clear();
    centre.close();

    Feedback restored = Feedback.open("loop");
    assertThat(restored.available()).isNotDone();
    restored.put(List.of(RoundMessage.broadcast(3, Message.EMPTY)));
    assertThat(head.available().join()).extracting(RoundMessage::round).containsExactly(3L);
    head.close();
    restored.close();
  }

  @Test
  void aSlowCentreStepDuringAFailureLeavesNoTrace() throws Exception {
    List<OutputRecord> expected = inProcess(new Mixing(false));
    AtomicBoolean first = new AtomicBoolean(true);
    AtomicReference<Thread> siteThread = new AtomicReference<>();
    sabotage =
        (place, round) -> {
          dawdleUntilCheckpointed(place, round);
          if (place == Place.SITE) {
            siteThread.set(Thread.currentThread());
          } else if (place == Place.CENTRE && round == 70 && first.getAndSet(false)) {
            siteThread.get().interrupt(); // fails that task, so Flink cancels this one
            while (!Thread.interrupted()) {
              LockSupport.park();
            }
          }
          return false;
        };

    assertThat(onFlink(new Mixing(false), 2)).isEqualTo(expected);
    assertThat(RESTORES).hasValue(1);
  }

  @Test
  void unalignedCheckpointsAreRefused() {
    StreamExecutionEnvironment env =
        Flinks.environment(new Configuration().set(CheckpointingOptions.ENABLE_UNALIGNED, true));

    assertThatThrownBy(() -> AllReduce.define(env, new Mixing(false), Identity.of("test")))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("aligned");
  }
}
