package dev.spca.monitoring.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import dev.spca.monitoring.internal.TopicFollower.Health;
import io.prometheus.client.Collector;
import io.prometheus.client.Collector.MetricFamilySamples;
import io.prometheus.client.CollectorRegistry;
import io.prometheus.client.exporter.HTTPServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Serves the metrics topic to Prometheus at /metrics, and its own health at /health. */
public final class Exporter implements AutoCloseable {
  private static final int HTTP_THREADS = 4;

  private final Fleet fleet;
  private final TopicFollower follower;
  private final HttpServer server;
  private final ExecutorService handlers = Executors.newFixedThreadPool(HTTP_THREADS);
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final Thread reader;
  private final PeerWatcher peers;
  private final Thread comparer;

  private Exporter(Fleet fleet, TopicFollower follower, PeerWatcher peers, HttpServer server) {
    this.peers = peers;
    comparer = new Thread(peers, "spca-peers");
    comparer.setDaemon(true);
    this.fleet = fleet;
    this.follower = follower;
    this.server = server;
    reader = new Thread(follower, "spca-exporter");
    reader.setUncaughtExceptionHandler((thread, failure) -> ended.completeExceptionally(failure));
  }

  /**
   * Starts serving. Topics that do not exist yet are waited for, and so are brokers that go away.
   *
   * @throws InvalidInputException if no broker answers now, or the address cannot be used
   */
  public static Exporter start(KafkaSettings settings, ExporterOptions options) {
    Fleet fleet = new Fleet(options.maxKeys(), options.lookback(), System.currentTimeMillis());
    TopicFollower follower =
        new TopicFollower(settings, fleet, Instant.now().minus(options.lookback()));
    follower.topicsExist();
    Exporter exporter =
        new Exporter(
            fleet, follower, new PeerWatcher(settings, options.lookback()), listen(options));
    exporter.serve();
    return exporter;
  }

  public int port() {
    return server.getAddress().getPort();
  }

  /** The page to scrape. */
  public String url() {
    String host = server.getAddress().getHostString();
    return "http://%s:%d/metrics".formatted(host.contains(":") ? "[" + host + "]" : host, port());
  }

  /** Completes when the exporter is closed; or exceptionally, if it fails beyond recovery. */
  public CompletableFuture<Boolean> ended() {
    return ended;
  }

  @Override
  public void close() {
    server.stop(0);
    handlers.shutdown();
    reader.interrupt();
    comparer.interrupt();
    try {
      reader.join();
      ended.complete(true);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static HttpServer listen(ExporterOptions options) {
    try {
      return HttpServer.create(new InetSocketAddress(options.host(), options.port()), 0);
    } catch (IOException e) {
      throw new InvalidInputException(
          "cannot listen on %s port %d (%s); give another --port or --host"
              .formatted(options.host(), options.port(), e.getMessage()),
          e);
    }
  }

  private void serve() {
    CollectorRegistry registry = new CollectorRegistry();
    registry.register(
        new Collector() {
          @Override
          public List<MetricFamilySamples> collect() {
            return page().families();
          }
        });
    server.createContext("/metrics", new HTTPServer.HTTPMetricHandler(registry));
    server.createContext("/health", this::answerHealth);
    server.setExecutor(handlers);
    reader.start();
    comparer.start();
    server.start();
  }

  private Page page() {
    Page page = new Page();
    page.add(Metric.EXPORTER_UP, follower.health() == Health.UP ? 1 : 0);
    page.add(Metric.EXPORTER_UNREADABLE_RECORDS_TOTAL, (double) follower.unreadableRecords());
    page.add(Metric.EXPORTER_READS_INCIDENTS, follower.readsIncidents() ? 1 : 0);
    // Served while it is being replayed, the past would look like the present.
    if (follower.caughtUp()) {
      FleetSeries.addTo(page, fleet, System.currentTimeMillis());
      peers.addTo(page);
    }
    return page;
  }

  private void answerHealth(HttpExchange exchange) throws IOException {
    try (exchange) {
      Health health = follower.health();
      byte[] body = (health.description + "\n").getBytes(UTF_8);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
      exchange.sendResponseHeaders(health == Health.UP ? 200 : 503, head ? -1 : body.length);
      if (!head) {
        exchange.getResponseBody().write(body);
      }
    }
  }
}
