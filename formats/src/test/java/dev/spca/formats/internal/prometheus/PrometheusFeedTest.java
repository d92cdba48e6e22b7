package dev.spca.formats.internal.prometheus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What a real server cannot be made to do on demand. One series rises by 1 a second, and is reset
 * at second 1,000.
 */
class PrometheusFeedTest {
  private static final long START = 1_790_000_000_000L;
  private static final Pattern RANGE = Pattern.compile("\\[(\\d+)ms]&time=(.*)");

  private record Answer(int status, String body) {}

  private final Queue<Answer> faults = new ConcurrentLinkedQueue<>();
  private final List<String> notices = new ArrayList<>();
  private final HttpServer server =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private volatile long mostMillis = Long.MAX_VALUE;
  private volatile String login;
  @TempDir Path folder;

  PrometheusFeedTest() throws IOException {
    server.createContext("/", this::serve);
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private void serve(HttpExchange exchange) throws IOException {
    boolean admitted =
        login == null || login.equals(exchange.getRequestHeaders().getFirst("Authorization"));
    Answer answer = admitted ? answer(exchange.getRequestURI().getQuery()) : new Answer(401, "");
    exchange.sendResponseHeaders(answer.status, 0);
    exchange.getResponseBody().write(answer.body.replace('\'', '"').getBytes(UTF_8));
    exchange.close();
  }

  private Answer answer(String query) {
    Matcher range = RANGE.matcher(query);
    if (!range.find()) {
      return success(
          query.contains("time()")
              ? "{'result':[1800000000,'']}"
              : "{'sent':[{'type':'counter'}]}");
    }
    if (!faults.isEmpty()) {
      return faults.remove();
    }
    long millis = Long.parseLong(range.group(1));
    if (millis > mostMillis) {
      return new Answer(
          422, "{'status':'error','error':'query processing would load too many samples'}");
    }
    long end = Instant.parse(range.group(2)).toEpochMilli();
    String points =
        LongStream.iterate(2, second -> second < 3000, second -> second + 7)
            .filter(second -> START + 1000 * second > end - millis && START + 1000 * second <= end)
            .mapToObj(second -> "[%d,'%d']".formatted(START / 1000 + second, second % 1000))
            .collect(Collectors.joining(","));
    return success(
        "{'resultType':'matrix','result':[{'metric':{'__name__':'sent','job':'node','instance':'a','nic':'eth0'},'values':[%s]}]}"
            .formatted(points));
  }

  private static Answer success(String data) {
    return new Answer(200, "{'status':'success','data':" + data + "}");
  }

  private PrometheusQuery query(URI address, String tokenFile, String caFile) {
    return new PrometheusQuery(
        new PrometheusQuery.Server(address, tokenFile, caFile),
        "{job=\"node\",nic=~\".+\"}",
        20_000,
        START,
        START + 1_999_000,
        false,
        Duration.ZERO,
        List.of());
  }

  private PrometheusQuery query(String tokenFile) {
    return query(URI.create("http://127.0.0.1:" + server.getAddress().getPort()), tokenFile, null);
  }

  private List<String> read(PrometheusQuery query) throws IOException {
    PrometheusFeed feed =
        new PrometheusFeed(
            query,
            "instance",
            SampleOptions.defaults(),
            (subject, message) -> notices.add(message));
    List<String> rows = new ArrayList<>();
    for (List<Parsed> some = feed.next(); some != null; some = feed.next()) {
      some.stream()
          .map(Sample.class::cast)
          .forEachOrdered(
              row ->
                  rows.add(
                      "%d %s %s %.6f"
                          .formatted(
                              (row.time() - START) / 1000,
                              row.key(),
                              row.names(),
                              row.values()[0])));
    }
    return rows;
  }

  @Test
  void aCounterGivesItsIncreaseInEachStepWhateverTheScrapesTheResetsAndTheStart()
      throws IOException {
    List<String> rows = read(query(null));

    assertThat(rows)
        .isEqualTo(
            IntStream.range(0, 100)
                .mapToObj(step -> 20 * step + " a [sent.eth0] 20.000000")
                .toList());
    assertThat(read(query(null).from(START + 1_010_000))).isEqualTo(rows.subList(50, 100));
  }

  @Test
  void outagesLimitsAndPartialAnswersChangeNoRow() throws IOException {
    List<String> undisturbed = read(query(null));
    mostMillis = 100_000;
    faults.addAll(
        List.of(
            new Answer(429, "slow down"),
            new Answer(503, ""),
            new Answer(
                200,
                "{'status':'success','warnings':['a store is away'],'data':{'resultType':'matrix','result':[]}}")));

    assertThat(read(query(null).from(START + 400_000))).isEqualTo(undisturbed.subList(20, 100));
    assertThat(notices).isEmpty();
  }

  @Test
  void aMistakeIsNamedAtOnceAndTheTokenNever() throws IOException {
    Path token = Files.writeString(folder.resolve("token"), "wrong-secret\n");
    login = "Bearer right-secret";
    assertThatThrownBy(() -> read(query(token.toString())))
        .hasMessageContaining("refuses the login")
        .hasMessageNotContaining("secret");

    Files.writeString(token, "right-secret\n");
    faults.add(new Answer(400, "{'status':'error','error':'parse error'}"));
    assertThatThrownBy(() -> read(query(token.toString())))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("--query: parse error");
    assertThat(read(query(token.toString()))).hasSize(100);
  }

  @Test
  void aCertificateIsTrustedOnlyFromTheFile() throws Exception {
    Path store = folder.resolve("server.p12");
    Path pem = folder.resolve("server.pem");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    for (String task :
        List.of(
            "-genkeypair -keyalg EC -dname CN=test -ext san=ip:127.0.0.1",
            "-exportcert -rfc -file " + pem)) {
      ProcessBuilder run =
          new ProcessBuilder(keytool, "-keystore", store.toString(), "-storepass", "password");
      run.command().addAll(List.of(task.split(" ", -1)));
      assertThat(run.start().waitFor()).isZero();
    }
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(
        KeyStore.getInstance(store.toFile(), "password".toCharArray()), "password".toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    HttpsServer secured =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    secured.setHttpsConfigurator(new HttpsConfigurator(tls));
    secured.createContext("/", this::serve);
    secured.start();
    try {
      URI address = URI.create("https://127.0.0.1:" + secured.getAddress().getPort());

      assertThatThrownBy(() -> read(query(address, null, null)))
          .hasMessageContaining("--prometheus-ca-file");
      assertThat(read(query(address, null, pem.toString()))).hasSize(100);
    } finally {
      secured.stop(0);
    }
  }
}
