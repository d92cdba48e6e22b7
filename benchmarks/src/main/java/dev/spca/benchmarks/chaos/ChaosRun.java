package dev.spca.benchmarks.chaos;

import static java.util.Objects.requireNonNull;

import dev.spca.benchmarks.Programs;
import dev.spca.benchmarks.chaos.Plan.Kill;
import dev.spca.benchmarks.chaos.Plan.Stage;
import dev.spca.benchmarks.chaos.Plan.Victim;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.ReservedPort;
import dev.spca.testkit.internal.cluster.SessionCluster;
import dev.spca.testkit.internal.cluster.Wait;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.IsolationLevel;

/** Takes one job through a plan's kills, and then gives a second job the same samples in peace. */
final class ChaosRun {
  /**
   * @param uncommitted the disturbed job's output with the records of its aborted transactions
   */
  record Result(int samples, Output undisturbed, Output committed, Output uncommitted) {}

  /** Sent beforehand, so that the first kill finds keys that have models. */
  private static final int FIRST_ROUNDS = 150;

  private static final int BACKLOG_ROUNDS = 500;

  /** Far below the transactions' timeout, past which output is lost and reported. */
  private static final Duration PAUSE = Duration.ofSeconds(3);

  private final Path checkout;
  private final Path folder;
  private final Launcher launcher;
  private final BrokerProcess broker;
  private final CheckpointFolder checkpoints;
  private final PrintStream log;
  private final Instant started = Instant.now();
  private int killed;

  private ChaosRun(
      Path checkout, Path folder, Launcher launcher, ReservedPort port, PrintStream log)
      throws Exception {
    this.checkout = checkout;
    this.folder = folder;
    this.launcher = launcher;
    this.log = log;
    broker = new BrokerProcess(launcher, folder.resolve("broker"), port);
    checkpoints = new CheckpointFolder(folder.resolve("state/checkpoints"));
  }

  /**
   * @param checkout where the command and the job's jar have been built
   * @param folder an empty one, for the state and the logs
   */
  static Result run(Plan plan, long seed, Path checkout, Path folder, PrintStream log)
      throws Exception {
    try (ReservedPort port = new ReservedPort();
        Launcher launcher = new Launcher(checkout.resolve("cli/target/spca"), folder)) {
      ChaosRun run = new ChaosRun(checkout, folder, launcher, port, log);
      KafkaSettings kafka = run.broker.settings();
      int rounds = run.disturbed(kafka, plan, seed);
      return new Result(
          (rounds + 1) * Feed.KEYS.size(),
          run.undisturbed(kafka.withTopics(new Topics("undisturbed")), rounds, seed),
          Output.read(kafka, IsolationLevel.READ_COMMITTED),
          Output.read(kafka, IsolationLevel.READ_UNCOMMITTED));
    }
  }

  /** Returns the number of rounds that were sent meanwhile. */
  private int disturbed(KafkaSettings kafka, Plan plan, long seed) throws Exception {
    try (SessionCluster cluster = cluster();
        Feed feed = new Feed(kafka, seed, started);
        Progress progress = new Progress(kafka)) {
      Deployment local = new LocalDeployment(launcher, kafka, folder.resolve("state"));
      Deployment onCluster = new ClusterDeployment(cluster, kafka, checkpoints);
      feed.send(FIRST_ROUNDS);
      feed.flow();
      Deployment job = null;
      for (Stage stage : plan.stages()) {
        if (job != null) {
          job.stop();
        }
        job = stage.setup().onCluster ? onCluster : local;
        job.start(stage.setup().backend, stage.parallelism());
        progress.awaitFreshRecords(job);
        for (Kill kill : stage.kills()) {
          long began = System.nanoTime();
          strike(kill, job, feed);
          progress.awaitFreshRecords(job);
          log.printf(
              "%3d  %-15s  %-12s  %-16s  then parallelism %d  %5.1f s%n",
              ++killed,
              stage.setup(),
              kill.victim(),
              kill.moment(),
              kill.parallelism(),
              (System.nanoTime() - began) / 1e9);
        }
      }
      return finish(feed, progress, requireNonNull(job));
    }
  }

  private void strike(Kill kill, Deployment job, Feed feed) throws Exception {
    Thread.sleep(kill.pauseMillis());
    Process victim = kill.victim() == Victim.BROKER ? broker.process() : job.worker();
    checkpoints.await(kill.moment());
    if (!victim.isAlive()) {
      throw new IllegalStateException("the " + kill.victim() + " had ended before it was killed");
    }
    switch (kill.victim()) {
      case PAUSE -> {
        run("kill -STOP " + victim.pid());
        Thread.sleep(PAUSE.toMillis());
        run("kill -CONT " + victim.pid());
      }
      case FULL_DISK -> {
        run("prlimit --fsize=0 --pid " + victim.pid());
        Wait.until("the job to fail on its full disk", () -> !victim.isAlive());
      }
      default -> victim.destroyForcibly().waitFor();
    }
    if (kill.victim() == Victim.BACKLOG) {
      feed.burst(BACKLOG_ROUNDS);
    }
    if (kill.victim() == Victim.BROKER) {
      broker.restart();
    } else if (kill.victim() != Victim.PAUSE) {
      job.recover(kill.parallelism());
    }
  }

  private static void run(String command) throws IOException {
    Programs.output(new ProcessBuilder("sh", "-c", command));
  }

  private Output undisturbed(KafkaSettings kafka, int rounds, long seed) throws Exception {
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      admin.createMissing(kafka.topics().all(), TopicAdmin.DEFAULT_PARTITIONS);
    }
    Deployment job = new LocalDeployment(launcher, kafka, folder.resolve("undisturbed"));
    job.start("heap", 1);
    try (Feed feed = new Feed(kafka, seed, started);
        Progress progress = new Progress(kafka)) {
      feed.send(rounds);
      finish(feed, progress, job);
    }
    return Output.read(kafka, IsolationLevel.READ_COMMITTED);
  }

  private static int finish(Feed feed, Progress progress, Deployment job) throws Exception {
    int rounds = feed.finish();
    progress.awaitLastSamples(job);
    job.stop();
    return rounds;
  }

  private SessionCluster cluster() throws Exception {
    List<Path> jars;
    try (Stream<Path> listed = Files.list(checkout.resolve("cli/target/spca/lib"))) {
      jars = listed.sorted().toList();
    }
    return new SessionCluster(
        Files.createDirectory(folder.resolve("cluster")),
        checkout.resolve("flink-jobs/target"),
        jars);
  }
}
