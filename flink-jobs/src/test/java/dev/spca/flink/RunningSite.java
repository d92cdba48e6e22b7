package dev.spca.flink;

import static org.awaitility.Awaitility.await;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.core.SparseModel;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.sites.SiteLink;
import dev.spca.kafka.internal.sites.SiteSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A remote site on a thread of its own. Closing it stops it wherever it is, with no last word. */
final class RunningSite implements AutoCloseable {
  private final CompletableFuture<SparseModel> model = new CompletableFuture<>();
  private final Path log;
  private final Thread thread;

  RunningSite(
      KafkaSettings kafka, String fit, String name, SitePolicy policy, Shard shard, Path folder)
      throws IOException {
    log = Files.createDirectories(folder).resolve("sent.jsonl");
    SiteSettings settings = new SiteSettings(kafka, fit, name, policy, folder, log);
    thread = new Thread(() -> run(settings, shard.calledBy("site " + name)), "site " + name);
    thread.start();
  }

  private void run(SiteSettings settings, Shard shard) {
    try (SiteLink link = new SiteLink(settings, shard, model::complete)) {
      link.run();
    } catch (IOException | RuntimeException e) {
      model.completeExceptionally(e);
    }
  }

  /** Waits for the site's end, and throws what it failed with. */
  SparseModel model() throws Exception {
    return model.get(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  /** The log of what it, and any site before it in the same folder, has sent. */
  List<String> sent() throws IOException {
    return Files.exists(log) ? Files.readAllLines(log) : List.of();
  }

  void awaitAnswer(long round) {
    String line = "\"kind\":\"answer\",\"round\":" + round + ",";
    await()
        .atMost(Data.PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .until(() -> sent().stream().anyMatch(each -> each.contains(line)));
  }

  @Override
  public void close() throws InterruptedException {
    thread.interrupt();
    thread.join();
  }
}
