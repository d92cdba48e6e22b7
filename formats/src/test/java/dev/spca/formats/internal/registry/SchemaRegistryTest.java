package dev.spca.formats.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.avro.Conversions;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaRegistryTest {
  private static final String SITE =
      "{'type':'record','name':'Site','fields':[{'name':'id','type':{'type':'enum','name':'E','symbols':['north']}}]}";
  private static final String READING =
      """
      {'type':'record','name':'Reading','fields':[
        {'name':'site','type':'Site'},
        {'name':'ts','type':{'type':'long','logicalType':'timestamp-micros'}},
        {'name':'born','type':{'type':'int','logicalType':'date'}},
        {'name':'note','type':['null','string']},
        {'name':'a','type':['null','float']},
        {'name':'b','type':['double','null']},
        {'name':'price','type':{'type':'bytes','logicalType':'decimal','precision':5,'scale':2}},
        {'name':'more','type':{'type':'map','values':'long'}}]}""";
  private static final String VALUE =
      "{'site':{'id':'north'},'ts':1790000000002000,'born':3,'note':null,'a':{'float':1.5},'b':null,'price':'09','more':{'x':-7}}";

  private final Map<String, ObjectNode> answers = new ConcurrentHashMap<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<SchemaRegistry> opened = new ArrayList<>();
  private final HttpServer server = HttpServer.create(loopback(), 0);
  private volatile int outage;
  private volatile @Nullable String login;

  SchemaRegistryTest() throws IOException {
    server.createContext("/", this::answer);
    server.start();
    register("/subjects/a%2Fsite/versions/2", SITE);
    register("/schemas/ids/1", READING)
        .putArray("references")
        .addObject()
        .put("subject", "a/site")
        .put("version", 2);
    register("/schemas/ids/2", "{}").put("schemaType", "JSON");
    register("/schemas/ids/3", "message M {}").put("schemaType", "PROTOBUF");
  }

  @AfterEach
  void stop() {
    opened.forEach(SchemaRegistry::close);
    server.stop(0);
  }

  private static InetSocketAddress loopback() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  }

  private static String json(String text) {
    return text.replace('\'', '"');
  }

  private ObjectNode register(String path, String schema) {
    ObjectNode answer = new ObjectMapper().createObjectNode().put("schema", json(schema));
    answers.put(path, answer);
    return answer;
  }

  private void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath();
    requests.add(path);
    ObjectNode found = answers.get(path);
    boolean hidden =
        path.startsWith("/subjects/")
            && !"deleted=true".equals(exchange.getRequestURI().getQuery());
    found = hidden ? null : found; // every subject here is soft-deleted
    int status = path.equals("/schemas/ids/403") ? 403 : found == null ? 404 : 200;
    String body = found == null ? "{\"error_code\":40403}" : found.toString();
    if (login != null && !login.equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
      status = 401;
    } else if (outage != 0) {
      status = outage;
      body = "<html>no backend</html>";
    }
    exchange.sendResponseHeaders(status, 0);
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }

  private SchemaRegistry open(String url, Properties properties) {
    SchemaRegistry registry = new SchemaRegistry(new RegistrySettings(url, properties));
    opened.add(registry);
    return registry;
  }

  private SchemaRegistry open() {
    return open("http://127.0.0.1:" + server.getAddress().getPort() + "/", new Properties());
  }

  private static byte[] framed(int id, byte[] body) {
    return ByteBuffer.allocate(5 + body.length).put((byte) 0).putInt(id).put(body).array();
  }

  /** Encoded by Avro's own writer; the blocking one also writes the sizes of blocks. */
  private static byte[] avro(int id, String value, String... schemas) throws IOException {
    Schema.Parser parser = new Schema.Parser();
    Schema schema =
        Stream.of(schemas).map(text -> parser.parse(json(text))).toList().get(schemas.length - 1);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Encoder encoder = EncoderFactory.get().blockingBinaryEncoder(bytes, null);
    new GenericDatumWriter<>(schema)
        .write(
            new GenericDatumReader<>(schema)
                .read(null, DecoderFactory.get().jsonDecoder(schema, json(value))),
            encoder);
    encoder.flush();
    return framed(id, bytes.toByteArray());
  }

  private static Parsed parse(SampleParser parser, byte @Nullable [] key, byte[] value) {
    return new MessageMemories(SampleOptions.defaults(), parser.report().leftOut(), List.of())
        .resolveAll(parser.parse(key, value, false, Sample.NO_TIME, new Origin("t", 0, 0)))
        .get(0);
  }

  private SampleParser parser() {
    return new SampleParser(SampleOptions.defaults(), null, open());
  }

  @Test
  void avroIsReadByItsSchemaWhichIsFetchedOnce() throws IOException {
    SampleOptions options =
        SampleOptions.defaults().with(new FieldOptions("ts", null, List.of(), null, List.of()));
    SampleParser parser = new SampleParser(options, "site.id", open());
    parse(parser, null, avro(1, VALUE, SITE, READING));
    Sample sample = (Sample) parse(parser, null, avro(1, VALUE, SITE, READING));
    assertThat(sample.key()).isEqualTo("north");
    assertThat(sample.time()).isEqualTo(1_790_000_000_002L);
    assertThat(sample.names()).containsExactly("a", "b", "price", "more.x");
    assertThat(sample.values()).containsExactly(1.5, Double.NaN, 123.45, -7);
    assertThat(requests).containsExactly("/schemas/ids/1", "/subjects/a%2Fsite/versions/2");
  }

  @Test
  void eachMessageAndKeyIsReadByItsOwnVersion() throws IOException {
    String later =
        "{'type':'record','name':'Reading','fields':[{'name':'c','type':'int'},{'name':'a','type':'double'}]}";
    register("/schemas/ids/4", later);
    register("/schemas/ids/5", "'string'");
    SampleParser parser = parser();
    parse(parser, null, avro(1, VALUE, SITE, READING));
    Sample sample =
        (Sample) parse(parser, avro(5, "'pump'", "'string'"), avro(4, "{'c':1,'a':2}", later));
    assertThat(sample.key()).isEqualTo("pump");
    assertThat(sample.names()).containsExactly("c", "a");
  }

  @Test
  void framedJsonIsReadAndProtobufAndUnknownIdsAreRejected() {
    SampleParser parser = parser();
    byte[] body = json("{'a':1}").getBytes(UTF_8);
    assertThat(((Sample) parse(parser, null, framed(2, body))).names()).containsExactly("a");
    assertThat(((Rejection) parse(parser, null, framed(3, body))).reason()).contains("Protobuf");
    assertThat(((Rejection) parse(parser, null, framed(9, body))).reason()).contains("no schema 9");
    assertThat(
            ((Rejection) parse(new SampleParser(SampleOptions.defaults()), null, framed(1, body)))
                .reason())
        .contains("--schema-registry");
  }

  @ParameterizedTest
  @ValueSource(ints = {503, 404, 200})
  void aRegistryThatIsAwayIsWaitedFor(int status) throws IOException {
    outage = status;
    SchemaRegistry registry = open();
    byte[] message = avro(1, VALUE, SITE, READING);
    while (requests.size() < 2) {
      assertThat(registry.awaitSchema(message, Duration.ofMillis(10))).isFalse();
    }
    outage = 0;
    assertThat(parse(new SampleParser(SampleOptions.defaults(), null, registry), null, message))
        .isInstanceOf(Sample.class);
  }

  @Test
  void aLoginComesFromTheUrlOrThePropertiesAndIsNeverShown() {
    login = "Basic " + Base64.getEncoder().encodeToString("ann:s@cret".getBytes(UTF_8));
    String address = "127.0.0.1:" + server.getAddress().getPort();
    Properties properties = new Properties();
    properties.setProperty("schema.registry.basic.auth.user.info", "ann:s@cret");
    open("http://" + address, RegistrySettings.amongKafka(properties)).requireAccess();
    open("http://ann:s%40cret@" + address, new Properties()).requireAccess();
    assertThatThrownBy(() -> open("http://ann:wrong@" + address, new Properties()).requireAccess())
        .hasMessageContaining("refuses the login")
        .hasMessageNotContaining("wrong");
    assertThatThrownBy(() -> open("ann:wrong@" + address, properties))
        .hasMessageNotContaining("wrong");
  }

  @Test
  void aCertificateMustBeTrusted(@TempDir Path folder) throws Exception {
    Path store = folder.resolve("registry.p12");
    String arguments =
        "-genkeypair -alias r -keyalg EC -dname CN=r -ext san=ip:127.0.0.1 -storepass secret -keystore";
    List<String> command = new ArrayList<>(List.of(arguments.split(" ", -1)));
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.add(store.toString());
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    Properties own = new Properties();
    own.putAll(
        Map.of("ssl.keystore.location", store.toString(), "ssl.keystore.password", "secret"));
    HttpsServer secure = HttpsServer.create(loopback(), 0);
    String url = "https://127.0.0.1:" + secure.getAddress().getPort();
    secure.setHttpsConfigurator(new HttpsConfigurator(new RegistrySettings(url, own).tls()));
    secure.createContext("/", this::answer);
    secure.start();
    try {
      assertThatThrownBy(() -> open(url, new Properties()).requireAccess())
          .hasMessageContaining("ssl.truststore.location");
      byte[] certificate =
          KeyStore.getInstance(store.toFile(), "secret".toCharArray())
              .getCertificate("r")
              .getEncoded();
      Path pem =
          Files.writeString(
              folder.resolve("ca.pem"),
              "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                  .formatted(Base64.getMimeEncoder().encodeToString(certificate)));
      Properties trusting = new Properties();
      trusting.setProperty("ssl.truststore.location", pem.toString());
      assertThat(open(url, trusting).awaitSchema(framed(2, new byte[0]), Duration.ofMinutes(1)))
          .isTrue();
    } finally {
      secure.stop(0);
    }
  }

  @Test
  void lengthsAndDepthsThatAMessageClaimsAreNotBelieved() {
    register("/schemas/ids/6", "{'type':'array','items':'null'}");
    register("/schemas/ids/7", "{'type':'record','name':'R','fields':[{'name':'r','type':'R'}]}");
    register("/schemas/ids/8", "'string'");
    byte[] billion = HexFormat.of().parseHex("80a8d6b907");
    SampleParser parser = parser();
    assertThat(((Rejection) parse(parser, null, framed(6, billion))).reason()).contains("limit");
    assertThat(((Rejection) parse(parser, null, framed(7, billion))).reason())
        .contains("too deeply");
    assertThat(((Rejection) parse(parser, null, framed(8, billion))).reason())
        .contains("too early");
  }

  @Test
  void damagedAvroNeverThrowsAndNeverGivesAnUnusableValue() throws IOException {
    byte[] seed = avro(1, VALUE, SITE, READING);
    SampleParser parser = parser();
    Random random = new Random(5);
    int samples = 0;
    for (int i = 0; i < 20_000; i++) {
      byte[] message = Arrays.copyOf(seed, seed.length + random.nextInt(-2, 3) / 2);
      for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
        message[random.nextInt(5, message.length)] = (byte) random.nextInt();
      }
      if (parse(parser, null, message) instanceof Sample sample) {
        samples++;
        assertThat(Arrays.stream(sample.values())).allMatch(Cells::usable);
      }
    }
    assertThat(samples).isPositive();
  }

  @Test
  void aSchemaThatTheLoginMayNotReadRejectsOnlyItsOwnMessages() throws IOException {
    SampleParser parser = parser();

    assertThat(((Rejection) parse(parser, null, framed(403, new byte[1]))).reason())
        .contains("does not let this login");
    assertThat(parse(parser, null, avro(1, VALUE, SITE, READING))).isInstanceOf(Sample.class);
  }

  @Test
  void aSchemaMayBeNamedByItsGuidAndABigDecimalIsANumberButATimeOfDayIsNone() throws IOException {
    String schema =
        "{'type':'record','name':'R','fields':[{'name':'price','type':{'type':'bytes','logicalType':'big-decimal'}},"
            + "{'name':'opens','type':{'type':'int','logicalType':'time-millis'}}]}";
    register("/schemas/guids/" + new UUID(5, 6), schema);
    byte[] decimal =
        new Conversions.BigDecimalConversion()
            .toBytes(new BigDecimal("123.45"), null, null)
            .array();
    ByteBuffer message =
        ByteBuffer.allocate(19 + decimal.length).put((byte) 1).putLong(5).putLong(6);
    message.put((byte) (2 * decimal.length)).put(decimal).put((byte) 8);

    Sample sample = (Sample) parse(parser(), null, message.array());

    assertThat(sample.names()).containsExactly("price");
    assertThat(sample.values()).containsExactly(123.45);
  }
}
