package dev.spca.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.core.Incident;
import dev.spca.core.OnlineSparsePca;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.flink.internal.options.FitFlags;
import dev.spca.flink.internal.options.StreamFlags;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.Topics;
import dev.spca.kafka.internal.ClientProperties;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.kafka.internal.sites.FitTopics;
import dev.spca.testkit.internal.broker.LocalBroker;
import dev.spca.testkit.internal.problems.Planted;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.Logger;

/** The job on a real broker that demands SASL over TLS, and checks each login's rights. */
class SecuredKafkaIT {
  private static final String SECRET = "open-sesame";
  private static final String PLAIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";
  private static final String OAUTH = "org.apache.kafka.common.security.oauthbearer.OAuthBearer";
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

  @TempDir static Path folder;
  private static LocalBroker broker;
  private static KafkaSettings root;
  private static Admin admin;

  @BeforeAll
  static void startBroker() throws Exception {
    Path keystore = folder.resolve("broker.p12");
    Process keytool =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=broker",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keystore.toString(),
                "-storepass",
                SECRET)
            .start();
    assertThat(keytool.waitFor()).isZero();
    issueToken();
    System.setProperty(ALLOWED_URLS, url("keys") + "," + url("token"));
    broker =
        LocalBroker.start(
            0,
            folder.resolve("data"),
            Topics.defaults(),
            1,
            Map.ofEntries(
                entry(
                    "listener.security.protocol.map",
                    "CLIENT:SASL_SSL,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT"),
                entry("ssl.keystore.location", keystore.toString()),
                entry("ssl.keystore.password", SECRET),
                entry("sasl.enabled.mechanisms", "PLAIN,OAUTHBEARER"),
                entry(
                    "listener.name.client.plain.sasl.jaas.config",
                    Stream.of("root", "job", "centre", "north", "south")
                        .map(user -> " user_%s=\"%s\"".formatted(user, SECRET))
                        .collect(Collectors.joining("", PLAIN, ";"))),
                entry(
                    "listener.name.client.oauthbearer.sasl.jaas.config",
                    OAUTH + "LoginModule required;"),
                entry(
                    "listener.name.client.oauthbearer.sasl.server.callback.handler.class",
                    OAUTH + "ValidatorCallbackHandler"),
                entry("sasl.oauthbearer.jwks.endpoint.url", url("keys")),
                entry("sasl.oauthbearer.expected.audience", "kafka"),
                entry(
                    "authorizer.class.name",
                    "org.apache.kafka.metadata.authorizer.StandardAuthorizer"),
                entry("super.users", "User:ANONYMOUS;User:root")));
    root = broker.settings().withConfigFile(plainLogin("root"));
    admin = Admin.create(root.clientProperties());
  }

  @AfterAll
  static void stopBroker() {
    admin.close();
    broker.close();
    System.clearProperty(ALLOWED_URLS);
  }

  private static String url(String file) {
    return "file:" + folder.resolve(file);
  }

  /** Writes what an identity provider would serve: its public key, and a token signed with it. */
  private static void issueToken() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("RSA").generateKeyPair();
    RSAPublicKey key = (RSAPublicKey) pair.getPublic();
    Files.writeString(
        folder.resolve("keys"),
        "{\"keys\":[{\"kty\":\"RSA\",\"kid\":\"1\",\"n\":\"%s\",\"e\":\"%s\"}]}"
            .formatted(
                encode(key.getModulus().toByteArray()),
                encode(key.getPublicExponent().toByteArray())));
    long now = System.currentTimeMillis() / 1000;
    String claims =
        "{\"sub\":\"root\",\"aud\":\"kafka\",\"iat\":%d,\"exp\":%d}".formatted(now, now + 3600);
    String signed =
        encode("{\"alg\":\"RS256\",\"kid\":\"1\"}".getBytes(UTF_8))
            + "."
            + encode(claims.getBytes(UTF_8));
    Signature signature = Signature.getInstance("SHA256withRSA");
    signature.initSign(pair.getPrivate());
    signature.update(signed.getBytes(UTF_8));
    Files.writeString(folder.resolve("token"), signed + "." + encode(signature.sign()));
  }

  private static Path login(String sasl) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "client", ".properties"),
        "security.protocol=SASL_SSL\nssl.truststore.location=%s\nssl.truststore.password=%s\n%s"
            .formatted(folder.resolve("broker.p12"), SECRET, sasl));
  }

  private static Path plainLogin(String user) throws IOException {
    return login(
        "sasl.mechanism=PLAIN\nsasl.jaas.config=%s username=\"%s\" password=\"%s\";"
            .formatted(PLAIN, user, SECRET));
  }

  private static void allow(AclOperation right, ResourceType type, String prefix) throws Exception {
    allow("job", right, new ResourcePattern(type, prefix, PatternType.PREFIXED));
  }

  private static void allow(String user, AclOperation right, ResourcePattern resource)
      throws Exception {
    AclBinding binding =
        new AclBinding(
            resource, new AccessControlEntry("User:" + user, "*", right, AclPermissionType.ALLOW));
    admin.createAcls(List.of(binding)).all().get();
    await().until(() -> !admin.describeAcls(binding.toFilter()).values().get().isEmpty());
  }

  private static Set<String> transactionalIds() throws Exception {
    return admin.listTransactions().all().get().stream()
        .map(TransactionListing::transactionalId)
        .filter(id -> id.startsWith("spca."))
        .collect(Collectors.toSet());
  }

  private static Flinks.Running stream(Configuration settings, int parallelism) throws IOException {
    return Jobs.run(
        new StreamFlags(),
        settings,
        "--bootstrap-servers=" + broker.bootstrapServers(),
        "--kafka-config=" + plainLogin("job"),
        "--parallelism=" + parallelism,
        "--emit-idle=0",
        "--emit-every=100",
        "--checkpoint-interval=0.1");
  }

  private static void feed(Matrix rows, int from, int to) {
    for (int next = from; next < to; next += 100) {
      Data.send(root, "pump", Data.slice(rows, next, next + 100));
      Data.awaitEstimates(root, "pump", next + 100);
    }
  }

  /** Without the right to read its output, the job has the sink of the first release. */
  @Test
  void aSavepointWithAnIdForEachCheckpointResumesWithPooledIds() throws Exception {
    allow(AclOperation.READ, ResourceType.TOPIC, "spca.samples");
    allow(AclOperation.WRITE, ResourceType.TOPIC, "spca.");
    allow(AclOperation.WRITE, ResourceType.TRANSACTIONAL_ID, "spca.");
    allow(AclOperation.READ, ResourceType.GROUP, "spca.");
    Matrix rows = new Planted(40, 1).next(1400);
    Configuration resume = new Configuration();
    try (Flinks.Running old = stream(resume, 1)) {
      feed(rows, 0, 600);
      Data.send(root, "pump", Data.slice(rows, 600, 700));
      resume.set(StateRecoveryOptions.SAVEPOINT_PATH, old.stopWithSavepoint(folder));
    }
    Set<String> before = transactionalIds();
    assertThat(before).hasSizeGreaterThan(6);

    allow(AclOperation.READ, ResourceType.TOPIC, "spca.");
    try (Flinks.Running pooled = stream(resume, 2)) {
      feed(rows, 700, 1400);
      assertThat(pooled.result()).isNotDone();
    }

    assertThat(transactionalIds())
        .filteredOn(id -> !before.contains(id))
        .isNotEmpty()
        .allMatch(id -> id.matches("spca\\.stream-[01]-[0-3]"));
    Data.assertUndisturbed(
        Data.awaitEstimates(root, "pump", 1400), rows, OnlineSparsePca.builder().solveEvery(100));
  }

  @Test
  void aLoginWithoutRightsToTheIncidentsTopicKeepsRunningAndSendsNotices() throws Exception {
    KafkaSettings older = root.withTopics(new Topics("older"));
    Topics topics = older.topics();
    List<String> known =
        List.of(topics.estimates(), topics.metrics(), topics.scores(), topics.rejected());
    try (TopicAdmin creator = TopicAdmin.connect(older)) {
      creator.createMissing(known, 1);
    }
    for (String topic : known) {
      allow(AclOperation.WRITE, ResourceType.TOPIC, topic);
    }
    allow(AclOperation.WRITE, ResourceType.TRANSACTIONAL_ID, "older.");
    Incident incident =
        new Incident(7, 12, OptionalLong.empty(), 3, Map.of("rpm", 0.8), Optional.empty());

    StreamExecutionEnvironment env = Flinks.environment(new Configuration());
    env.enableCheckpointing(100);
    new Destination(null, older.withConfigFile(plainLogin("job")), 1)
        .attach(
            env.fromData(
                Publication.TYPE,
                Publication.of(new IncidentRecord("pump", 0, incident, OptionalLong.empty()))),
            "stream");
    try (Flinks.Running job = Flinks.submit(env)) {
      job.result().get();
    }

    await()
        .atMost(Data.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(Data.committed(older, topics.metrics(), NoticeRecord.class))
                    .singleElement()
                    .extracting(NoticeRecord::message)
                    .asString()
                    .contains(
                        "incident 7 opened at row 12", "rpm", "older.incidents", "no rights"));
  }

  /** The rights are those that the manual lists. */
  @Test
  void remoteSitesFitWithRightsThatKeepThemFromEachOthersReplies() throws Exception {
    FitTopics topics = new FitTopics("joint", "study");
    allow(
        "centre",
        AclOperation.ALL,
        new ResourcePattern(ResourceType.TRANSACTIONAL_ID, "joint.", PatternType.PREFIXED));
    for (AclOperation right : List.of(AclOperation.CREATE, AclOperation.READ)) {
      allow(
          "centre", right, new ResourcePattern(ResourceType.TOPIC, "joint.", PatternType.PREFIXED));
    }
    KafkaSettings joint = root.withTopics(new Topics("joint"));
    for (String topic : joint.topics().all()) {
      allow("centre", AclOperation.WRITE, topic(topic));
    }
    allow("centre", AclOperation.WRITE, topic(topics.centre()));
    List<String> names = List.of("north", "south");
    for (String site : names) {
      allow(site, AclOperation.READ, topic(topics.centre()));
      allow(site, AclOperation.WRITE, topic(topics.replies(site)));
      allow(site, AclOperation.WRITE, topic(topics.posts(site)));
      allow(site, AclOperation.READ, topic(topics.posts(names.get(1 - names.indexOf(site)))));
    }
    try (TopicAdmin creator = TopicAdmin.connect(joint)) {
      creator.createMissing(
          List.of(topics.centre(), topics.replies("north"), topics.replies("south")), 1);
    }

    KafkaSettings north = joint.withConfigFile(plainLogin("north"));
    Planted planted = new Planted(36, 1);
    SitePolicy policy = new SitePolicy(20, false);
    try (RunningSite one =
            new RunningSite(
                north,
                "study",
                "north",
                policy,
                Shard.of("", planted.next(50)),
                folder.resolve("north"));
        RunningSite two =
            new RunningSite(
                joint.withConfigFile(plainLogin("south")),
                "study",
                "south",
                policy,
                Shard.of("", planted.next(50)),
                folder.resolve("south"));
        Flinks.Running job =
            Jobs.run(
                new FitFlags(),
                new Configuration(),
                "--algorithm=thanos",
                "--components=2",
                "--max-rounds=5",
                "--name=study",
                "--remote-sites=north,south",
                "--topic-prefix=joint",
                "--bootstrap-servers=" + broker.bootstrapServers(),
                "--kafka-config=" + plainLogin("centre"))) {
      job.finish();
      assertThat(one.model().rows()).isEqualTo(two.model().rows()).isEqualTo(100);
    }

    for (String forged : List.of(topics.replies("south"), topics.posts("south"), topics.centre())) {
      try (Producer<byte[], byte[]> producer = Data.producer(north)) {
        assertThatThrownBy(() -> producer.send(new ProducerRecord<>(forged, new byte[1])).get())
            .hasCauseInstanceOf(TopicAuthorizationException.class);
      }
    }
    try (KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(
            ClientProperties.consumer(north),
            new ByteArrayDeserializer(),
            new ByteArrayDeserializer())) {
      consumer.assign(List.of(new TopicPartition(topics.replies("south"), 0)));
      assertThatThrownBy(() -> consumer.poll(Data.PATIENCE))
          .isInstanceOf(TopicAuthorizationException.class);
    }
  }

  private static ResourcePattern topic(String name) {
    return new ResourcePattern(ResourceType.TOPIC, name, PatternType.LITERAL);
  }

  /** The jar runs alone, since the broker brings libraries to these tests that it may lack. */
  @Test
  void theJobJarCanLogInWithOAuth() throws Exception {
    Path login =
        login(
            """
            sasl.mechanism=OAUTHBEARER
            sasl.jaas.config=%sLoginModule required;
            sasl.login.callback.handler.class=%sLoginCallbackHandler
            sasl.oauthbearer.token.endpoint.url=%s
            """
                .formatted(OAUTH, OAUTH, url("token")));
    Path logging =
        Path.of(Logger.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Process client =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-D" + ALLOWED_URLS + "=" + url("token"),
                "-cp",
                String.join(
                    File.pathSeparator,
                    "target/spca-job.jar",
                    "target/test-classes",
                    logging.toString()),
                Client.class.getName(),
                broker.bootstrapServers(),
                login.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(client.getInputStream().readAllBytes(), UTF_8))
        .contains("missing: [other]");
    assertThat(client.waitFor()).isZero();
  }

  public static final class Client {
    private Client() {}

    public static void main(String[] arguments) {
      KafkaSettings settings = KafkaSettings.of(arguments[0]).withConfigFile(Path.of(arguments[1]));
      try (TopicAdmin topics = TopicAdmin.connect(settings)) {
        System.out.println("missing: " + topics.missing(List.of("spca.samples", "other")));
      }
    }
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
