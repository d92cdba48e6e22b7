package dev.spca.benchmarks.service;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.local.LocalCluster;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.online.StreamJob;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.checkpoint.CheckpointStatsSnapshot;
import org.apache.flink.runtime.checkpoint.CompletedCheckpointStats;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import picocli.CommandLine;

/** A broker and a Flink cluster in this process, and one job at a time on them. */
final class Rig implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(30);

  private final TemporaryFolder folder = TemporaryFolder.create();
  private final LocalBroker broker = LocalBroker.start(0, folder.path().resolve("broker"));
  private final LocalCluster cluster = LocalCluster.forStream(2, folder.path());
  private final Configuration settings = new Configuration();

  Rig() throws Exception {}

  /** Gives a Flink setting to the jobs that follow. */
  void set(String key, String value) {
    settings.setString(key, value);
  }

  /** The processor time is the whole process's, with the broker, the compiler and the collector. */
  record Speed(double rowsPerSecond, double processorMicrosPerRow) {}

  /** The live heap with a job that has had one row. */
  long idleHeap() throws Exception {
    KafkaSettings kafka = TopicSpeed.fill(topics("idle"), 2, Samples.Encoding.PACKED, 1, 1);
    try (Running job = stream(kafka)) {
      job.awaitRows(1);
      return liveHeap();
    }
  }

  /** What the heap holds after a full collection. */
  static long liveHeap() {
    MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
    memory.gc();
    return memory.getHeapMemoryUsage().getUsed();
  }

  private static long processorNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }

  /** A running job, with the count of rows from which it began. */
  final class Running implements AutoCloseable {
    private final JobGraph graph;
    private final long rowsBefore = cluster.metrics().count("rows");
    private final CompletableFuture<JobResult> ended;

    private Running(JobGraph graph) {
      this.graph = graph;
      ended = cluster.run(graph);
    }

    /** Waits until the job has taken so many rows, and returns {@link System#nanoTime} then. */
    long awaitRows(long rows) throws InterruptedException {
      Instant deadline = Instant.now().plus(PATIENCE);
      while (cluster.metrics().count("rows") - rowsBefore < rows) {
        if (ended.isDone() || Instant.now().isAfter(deadline)) {
          throw new IllegalStateException(
              "the job did not reach row " + rows,
              ended.isDone() ? ended.join().getSerializedThrowable().orElse(null) : null);
        }
        Thread.sleep(10);
      }
      return System.nanoTime();
    }

    /** The speed from one count of rows to a later one, which this waits for. */
    Speed speed(long from, long to) throws InterruptedException {
      long start = awaitRows(from);
      long used = processorNanos();
      long end = awaitRows(to);
      return new Speed(
          1e9 * (to - from) / (end - start), (processorNanos() - used) / 1e3 / (to - from));
    }

    /** Takes a checkpoint, which outlasts the job. */
    CompletedCheckpointStats checkpoint() {
      cluster.checkpoint(graph.getJobID()).join();
      return requireNonNull(checkpoints().getHistory().getLatestCompletedCheckpoint());
    }

    CheckpointStatsSnapshot checkpoints() {
      return cluster.checkpoints(graph.getJobID());
    }

    @Override
    public void close() {
      cluster.cancel(graph.getJobID()).thenCompose(cancelled -> ended).join();
    }
  }

  /** New topics. */
  KafkaSettings topics(String prefix) {
    KafkaSettings kafka = broker.settings().withTopics(new Topics(prefix));
    try (TopicAdmin admin = TopicAdmin.connect(kafka)) {
      admin.createMissing(kafka.topics().all(), TopicAdmin.DEFAULT_PARTITIONS);
    }
    return kafka;
  }

  /** The online job, as {@code spca stream} runs it. */
  Running stream(KafkaSettings kafka, String... arguments) throws IOException {
    return new Running(graph(kafka, StreamJob::define, arguments));
  }

  /** The online job, carrying on from a checkpoint. */
  Running resume(CompletedCheckpointStats from, KafkaSettings kafka, String... arguments)
      throws IOException {
    JobGraph graph = graph(kafka, StreamJob::define, arguments);
    graph.setSavepointRestoreSettings(
        SavepointRestoreSettings.forPath(from.getExternalPath(), false));
    return new Running(graph);
  }

  /** The same source, shuffle and exactly-once sink, around an operator that only counts. */
  Running parseOnly(KafkaSettings kafka, String... arguments) throws IOException {
    return new Running(
        graph(
            kafka,
            (job, env, destination) -> {
              Job.prepare(env);
              DataStream<Parsed> samples =
                  job.input().read(env, job.settings()).samples().keyBy(Parsed::key, Types.STRING);
              destination.attach(
                  samples.flatMap(new Count(), Publication.TYPE).uid("count"), "parse");
            },
            arguments));
  }

  private interface Layout {
    void define(StreamJob job, StreamExecutionEnvironment env, Destination destination);
  }

  private JobGraph graph(KafkaSettings kafka, Layout layout, String... arguments)
      throws IOException {
    Stream<String> common =
        Stream.of(
            "--bootstrap-servers=" + kafka.bootstrapServers(),
            "--topic-prefix=" + kafka.topics().prefix(),
            "--state-dir=" + folder.path().resolve("state"));
    StreamFlags flags = new StreamFlags();
    CommandLines.configure(new CommandLine(flags))
        .parseArgs(Stream.concat(common, Stream.of(arguments)).toArray(String[]::new));
    StreamExecutionEnvironment env = new StreamExecutionEnvironment(settings);
    env.configure(flags.run().over(settings));
    layout.define(flags.job(), env, flags.run().destination());
    return env.getStreamGraph().getJobGraph();
  }

  private static final class Count extends RichFlatMapFunction<Parsed, Publication> {
    private static final long serialVersionUID = 1L;

    @SuppressWarnings("NullAway.Init")
    private transient Counter rows;

    @Override
    public void open(OpenContext context) {
      rows = getRuntimeContext().getMetricGroup().addGroup(Job.METRIC_GROUP).counter("rows");
    }

    @Override
    public void flatMap(Parsed parsed, Collector<Publication> out) {
      rows.inc(parsed instanceof Sample || parsed instanceof RawSample ? 1 : 0);
    }
  }

  @Override
  public void close() throws Exception {
    try (folder;
        broker) {
      cluster.close();
    }
  }
}
