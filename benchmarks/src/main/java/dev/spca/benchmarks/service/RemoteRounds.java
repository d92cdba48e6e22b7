package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.cli.internal.local.LocalCluster;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.formats.Records;
import dev.spca.formats.RoundRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.sites.SiteLink;
import dev.spca.kafka.internal.sites.SiteSettings;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine;

/** DSSAL1's rounds with remote sites, beside the same fit with the sites in the job's task. */
public final class RemoteRounds {
  private static final int FEATURES = 200;
  private static final int ROWS_A_SITE = 200;
  private static final int ROUNDS = 1000;

  /** The time and the bytes of a round, over the second half of a fit. */
  private record Cost(double millis, long bytes) {}

  private RemoteRounds() {}

  public static void run(PrintStream out) throws Exception {
    BlasThreads.requireOne();
    out.println(
        "| Sites | In the job, ms | Remote, ms | Ratio | Bytes from each site |\n|---|---|---|---|---|");
    try (TemporaryFolder folder = TemporaryFolder.create();
        LocalBroker broker = LocalBroker.start(0, folder.path().resolve("broker"));
        LocalCluster cluster = new LocalCluster(2, folder.path())) {
      remote(cluster, broker.settings(), shards(4), folder.path().resolve("warm-up"));
      for (int sites : new int[] {2, 8, 32}) {
        List<Shard> shards = shards(sites);
        Path own = Files.createDirectories(folder.path().resolve("sites-" + sites));
        Cost local = local(cluster, shards, own);
        Cost remote = remote(cluster, broker.settings(), shards, own);
        out.printf(
            "| %d | %.1f | %.1f | %.1f | %,d |%n",
            sites, local.millis, remote.millis, remote.millis / local.millis, remote.bytes / sites);
      }
    }
  }

  private static List<Shard> shards(int sites) {
    Planted planted = new Planted(FEATURES, 1);
    return IntStream.range(0, sites)
        .mapToObj(i -> Shard.of("s" + i, planted.next(ROWS_A_SITE)))
        .toList();
  }

  private static Cost local(LocalCluster cluster, List<Shard> shards, Path folder)
      throws Exception {
    List<String> inputs = new ArrayList<>();
    int[] columns = IntStream.range(0, FEATURES).toArray();
    for (Shard shard : shards) {
      List<String> lines =
          IntStream.range(0, shard.size())
              .mapToObj(
                  i ->
                      Arrays.stream(shard.row(i, columns))
                          .mapToObj(Double::toString)
                          .collect(Collectors.joining(",")))
              .toList();
      inputs.add("--input=" + Files.write(folder.resolve(shard.header().source() + ".csv"), lines));
    }
    return fit(cluster, folder, inputs);
  }

  private static Cost remote(
      LocalCluster cluster, KafkaSettings kafka, List<Shard> shards, Path folder) throws Exception {
    String name = folder.getFileName().toString();
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<Future<Boolean>> sites =
          shards.stream()
              .map(shard -> threads.submit(() -> takePart(kafka, name, shard, folder)))
              .toList();
      String names =
          shards.stream().map(shard -> shard.header().source()).collect(Collectors.joining(","));
      Cost cost =
          fit(
              cluster,
              folder,
              List.of(
                  "--name=" + name,
                  "--remote-sites=" + names,
                  "--bootstrap-servers=" + kafka.bootstrapServers()));
      for (Future<Boolean> site : sites) {
        site.get();
      }
      return cost;
    } finally {
      threads.shutdownNow();
    }
  }

  private static boolean takePart(KafkaSettings kafka, String fit, Shard shard, Path folder)
      throws IOException {
    String name = shard.header().source();
    Path state = Files.createDirectories(folder.resolve(name));
    SiteSettings settings =
        new SiteSettings(
            kafka, fit, name, new SitePolicy(1, false), state, state.resolve("sent.jsonl"));
    try (SiteLink link = new SiteLink(settings, shard, model -> {})) {
      link.run();
      return true;
    }
  }

  private static Cost fit(LocalCluster cluster, Path folder, List<String> sites) throws Exception {
    FitFlags flags = new FitFlags();
    Stream<String> always =
        Stream.of(
            "--algorithm=dssal1",
            "--components=5",
            "--tolerance=1e-14",
            "--max-rounds=" + ROUNDS,
            "--output=" + folder);
    CommandLines.configure(new CommandLine(flags))
        .parseArgs(Stream.concat(always, sites.stream()).toArray(String[]::new));
    StreamExecutionEnvironment env =
        new StreamExecutionEnvironment(flags.run().over(new Configuration()));
    env.setParallelism(1);
    flags.job().define(env, flags.run().destination());
    cluster
        .run(env.getStreamGraph().getJobGraph())
        .get()
        .toJobExecutionResult(RemoteRounds.class.getClassLoader());
    List<RoundRecord> rounds =
        Files.readAllLines(Channel.METRICS.file(folder)).stream()
            .map(line -> Records.parse(line.getBytes(UTF_8)))
            .filter(RoundRecord.class::isInstance)
            .map(RoundRecord.class::cast)
            .toList();
    RoundRecord from = rounds.get(rounds.size() / 2);
    RoundRecord to = rounds.get(rounds.size() - 1);
    long count = to.round() - from.round();
    return new Cost(
        (double) (to.timestamp() - from.timestamp()) / count,
        (to.bytesSent() - from.bytesSent()) / count);
  }
}
