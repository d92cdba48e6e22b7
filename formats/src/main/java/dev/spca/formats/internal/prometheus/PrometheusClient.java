package dev.spca.formats.internal.prometheus;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.TrustManagerFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks Prometheus's HTTP API, and asks again while the server is away or busy. */
final class PrometheusClient {
  private static final Logger LOG = LoggerFactory.getLogger(PrometheusClient.class);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A little more than the server's own default. */
  private static final Duration TIMEOUT = Duration.ofSeconds(150);

  private static final long FIRST_PAUSE_MILLIS = 250;
  private static final long LONGEST_PAUSE_MILLIS = 30_000;
  private static final int PARTIAL_ANSWERS_REFUSED = 4;

  /** The server will not give so many samples at once. */
  static final class TooMuch extends InvalidInputException {
    private static final long serialVersionUID = 1L;

    private TooMuch(String message) {
      super(message);
    }
  }

  /** A fault that may pass, and how long the server has asked to be left alone. */
  private static final class Outage extends IOException {
    private static final long serialVersionUID = 1L;
    private final long retryAfterMillis;

    Outage(String message, long retryAfterMillis) {
      super(message);
      this.retryAfterMillis = retryAfterMillis;
    }
  }

  private final PrometheusQuery.Server server;
  private final Duration patience;
  private final BiConsumer<String, String> notices;
  private final HttpClient http;

  /** It gives up once a server has been away for so long. */
  PrometheusClient(
      PrometheusQuery.Server server, Duration patience, BiConsumer<String, String> notices) {
    this.server = server;
    this.patience = patience;
    this.notices = notices;
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10));
    http =
        (server.caFile() == null ? builder : builder.sslContext(trusting(server.caFile()))).build();
  }

  /** The server's own time, since this machine's clock may be ahead of it. */
  long now() throws IOException {
    return Math.round(1000 * ask("query?query=time()").at("/result/0").asDouble());
  }

  /** Each metric's type; none if the server keeps no metadata. */
  Map<String, String> types() throws IOException {
    Map<String, String> types = new HashMap<>();
    ask("metadata?limit_per_metric=1")
        .properties()
        .forEach(metric -> types.put(metric.getKey(), metric.getValue().at("/0/type").asText()));
    return types;
  }

  /** The series of a query that ends at a time. */
  List<Series> series(String query, long time) throws IOException {
    JsonNode data =
        ask(
            "query?query="
                + URLEncoder.encode(query, UTF_8)
                + "&time="
                + Instant.ofEpochMilli(time));
    try {
      return Series.allIn(data);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          fault(
              "gives an answer that cannot be read: "
                  + Texts.shorten(String.valueOf(e.getMessage()))),
          e);
    }
  }

  private JsonNode ask(String path) throws IOException {
    long waited = 0;
    try {
      for (int attempt = 0; ; attempt++) {
        try {
          return read(send(path), path, attempt < PARTIAL_ANSWERS_REFUSED);
        } catch (Outage e) {
          long pause =
              Math.min(
                  LONGEST_PAUSE_MILLIS,
                  Math.max(e.retryAfterMillis, FIRST_PAUSE_MILLIS << Math.min(attempt, 10)));
          if (Duration.ofMillis(waited).compareTo(patience) >= 0) {
            throw new InvalidInputException(fault(e.getMessage() + "; check --prometheus"), e);
          }
          if (attempt % 10 == 4) {
            LOG.warn("{}; asking again", fault(String.valueOf(e.getMessage())));
          }
          Thread.sleep(pause);
          waited += pause;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped while waiting for Prometheus");
    }
  }

  private HttpResponse<byte[]> send(String path) throws Outage, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(server.address() + "/api/v1/" + path));
    if (server.tokenFile() != null) {
      request.header("Authorization", authorization(server.tokenFile()));
    }
    Future<HttpResponse<byte[]>> response =
        http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray());
    try {
      return response.get(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      if (e.getCause() instanceof SSLHandshakeException failed
          && failed.getCause() instanceof GeneralSecurityException) {
        throw new InvalidInputException(
            fault("has a certificate that is not trusted; give --prometheus-ca-file"), e);
      }
      throw new Outage("does not answer", 0);
    } finally {
      response.cancel(true);
    }
  }

  private JsonNode read(HttpResponse<byte[]> response, String path, boolean wantsWhole)
      throws Outage {
    int status = response.statusCode();
    JsonNode body = parse(response.body());
    String error = Texts.printable(body.path("error").asText());
    if (status == 401 || status == 403) {
      throw new InvalidInputException(
          fault("refuses the login (status " + status + "); check --prometheus-token-file"));
    }
    if (status == 429 || (status >= 500 && status != 501)) {
      String seconds = response.headers().firstValue("Retry-After").orElse("");
      throw new Outage(
          ("answers with status " + status + " " + error).strip(),
          seconds.matches("\\d{1,6}") ? 1000 * Long.parseLong(seconds) : 0);
    }
    if (status == 200 && body.path("status").asText().equals("success")) {
      requireWhole(body, wantsWhole);
      return body.path("data");
    }
    if (path.startsWith("metadata")) {
      return JSON.createObjectNode();
    }
    if (error.matches("(?is).*(too many|exceed|limit).*")) {
      throw new TooMuch(fault("says: " + error + "; give a narrower --query"));
    }
    throw new InvalidInputException(
        fault(
            error.isEmpty()
                ? "answers with status " + status + ", and not as its API does; check --prometheus"
                : "refuses --query: " + error));
  }

  /**
   * A server that asks several stores warns if one has failed. Remarks on the query itself are no
   * fault.
   */
  private void requireWhole(JsonNode body, boolean wantsWhole) throws Outage {
    String warning = Texts.printable(body.at("/warnings/0").asText(""));
    boolean partial =
        body.path("isPartial").asBoolean() || !(warning.isEmpty() || warning.startsWith("PromQL"));
    if (partial && wantsWhole) {
      throw new Outage("gives only part of the answer: " + warning, 0);
    }
    if (partial || !warning.isEmpty()) {
      notices.accept(
          warning,
          (partial ? "some series may be missing, since the answers stay partial: " : "")
              + warning);
    }
  }

  private static JsonNode parse(byte[] body) {
    try {
      return JSON.readTree(body);
    } catch (IOException notJson) {
      return JSON.missingNode();
    }
  }

  private String fault(String words) {
    return "Prometheus at " + server.address() + " " + words;
  }

  private static String authorization(String file) {
    String secret;
    try {
      secret = Files.readString(Path.of(file)).strip();
    } catch (IOException e) {
      throw new InvalidInputException("cannot read --prometheus-token-file " + file, e);
    }
    if (secret.contains(":")) {
      return "Basic " + Base64.getEncoder().encodeToString(secret.getBytes(UTF_8));
    }
    if (!secret.matches("[!-~]+")) {
      throw new InvalidInputException(file + " must hold one token, or USER:PASSWORD");
    }
    return "Bearer " + secret;
  }

  private static SSLContext trusting(String file) {
    try (InputStream in = Files.newInputStream(Path.of(file))) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("ca" + store.size(), certificate);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw new InvalidInputException(
          "cannot read certificates in PEM from --prometheus-ca-file " + file, e);
    }
  }
}
