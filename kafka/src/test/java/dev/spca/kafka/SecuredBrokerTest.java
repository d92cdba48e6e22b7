package dev.spca.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.NoticeRecord;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A broker that requires TLS and SASL, with a user who may read and write but not create. */
class SecuredBrokerTest {
  private static final String PASSWORD = "hunter2secret";
  private static final String MODULE =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";

  @TempDir static Path folder;
  private static Path keystore;
  private static LocalBroker broker;

  @BeforeAll
  static void startBroker() throws Exception {
    keystore = folder.resolve("broker.p12");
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
                PASSWORD)
            .start();
    assertThat(keytool.waitFor()).isZero();
    broker =
        LocalBroker.start(
            0,
            folder.resolve("data"),
            Topics.defaults(),
            1,
            Map.of(
                "listener.security.protocol.map",
                "CLIENT:SASL_SSL,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
                "ssl.keystore.location",
                keystore.toString(),
                "ssl.keystore.password",
                PASSWORD,
                "sasl.enabled.mechanisms",
                "PLAIN",
                "listener.name.client.plain.sasl.jaas.config",
                "%s user_root=\"%s\" user_job=\"%s\";".formatted(MODULE, PASSWORD, PASSWORD),
                "authorizer.class.name",
                "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users",
                "User:ANONYMOUS;User:root"));

    ResourcePattern topics = new ResourcePattern(ResourceType.TOPIC, "spca", PatternType.PREFIXED);
    List<AclBinding> rights =
        Stream.of(AclOperation.READ, AclOperation.WRITE)
            .map(right -> new AccessControlEntry("User:job", "*", right, AclPermissionType.ALLOW))
            .map(entry -> new AclBinding(topics, entry))
            .toList();
    try (Admin admin = Admin.create(login("root", PASSWORD).clientProperties())) {
      admin.createAcls(rights).all().get();
      await().until(() -> admin.describeAcls(AclBindingFilter.ANY).values().get().size() == 2);
    }
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  private static KafkaSettings login(String user, String password) throws IOException {
    Path file = Files.createTempFile(folder, "client", ".properties");
    Files.writeString(
        file,
        """
        security.protocol=SASL_SSL
        ssl.truststore.location=%s
        ssl.truststore.password=%s
        sasl.mechanism=PLAIN
        sasl.jaas.config=%s \\
          username="%s" password="%s";
        """
            .formatted(keystore, PASSWORD, MODULE, user, password));
    return broker.settings().withConfigFile(file);
  }

  private static void assertRefused(KafkaSettings settings, String cause) {
    assertThatThrownBy(
            () -> {
              try (TopicAdmin admin = TopicAdmin.connect(settings)) {
                admin.createMissing(settings.topics().all(), 1);
              }
            })
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(cause, "--kafka-config")
        .satisfies(
            failure -> {
              StringWriter trace = new StringWriter();
              failure.printStackTrace(new PrintWriter(trace));
              assertThat(trace.toString()).doesNotContain("hunter2");
            });
  }

  @Test
  void existingTopicsNeedNoRightToCreateOrToReadTheirSettings() throws Exception {
    KafkaSettings settings = login("job", PASSWORD);
    try (TopicAdmin admin = TopicAdmin.connect(settings)) {
      admin.createMissing(settings.topics().all(), 1);
      assertThat(admin.largestRecord("spca.estimates")).isBetween(1_000_000, 1_048_588);
    }
    NoticeRecord notice = Fixtures.notice("over TLS");
    Fixtures.send(settings, "spca.metrics", notice);
    assertThat(Fixtures.readAll(settings, "spca.metrics")).containsExactly(notice);
  }

  @Test
  void aPasswordMayComeFromAConfigProvider() throws IOException {
    Path secrets = Files.writeString(folder.resolve("secrets"), "password=" + PASSWORD);
    KafkaSettings settings =
        login("job", "${file:" + secrets + ":password}")
            .withProperties(
                Map.of(
                    "config.providers", "file",
                    "config.providers.file.class",
                        "org.apache.kafka.common.config.provider.FileConfigProvider"));
    assertThat(Fixtures.readAll(settings, "spca.scores")).isEmpty();
  }

  @Test
  void missingRightsAreNamed() throws IOException {
    KafkaSettings job = login("job", PASSWORD);
    assertRefused(job.withTopics(new Topics("spca2")), "spca2.samples does not exist");
    assertRefused(job.withTopics(new Topics("other")), "Describe on the topic other.samples");
  }

  @Test
  void anOptionalTopicSaysWhyItCannotBeUsed() throws Exception {
    AclBinding readOnly =
        new AclBinding(
            new ResourcePattern(ResourceType.TOPIC, "theirs", PatternType.LITERAL),
            new AccessControlEntry("User:job", "*", AclOperation.READ, AclPermissionType.ALLOW));
    KafkaSettings root = login("root", PASSWORD);
    try (Admin admin = Admin.create(root.clientProperties());
        TopicAdmin creator = TopicAdmin.connect(root);
        TopicAdmin job = TopicAdmin.connect(login("job", PASSWORD))) {
      assertThat(creator.prepareOptional("theirs", 1)).isEmpty();
      assertThat(job.prepareOptional("theirs", 1)).contains("this login has no rights to it");
      assertThat(job.whyUnreadable("theirs")).contains("this login has no rights to it");

      admin.createAcls(List.of(readOnly)).all().get();
      await().until(() -> job.whyUnreadable("theirs").isEmpty());
      assertThat(job.prepareOptional("theirs", 1)).contains("this login may not write it");

      assertThat(job.prepareOptional("spca2.incidents", 1).orElseThrow()).contains("create it");
      assertThat(job.whyUnreadable("spca2.incidents")).contains("it does not exist");
      assertThat(job.prepareOptional("spca.incidents", 1)).isEmpty();
    }
  }

  @Test
  void aWrongPasswordIsRefusedWithoutBeingShown() throws IOException {
    assertRefused(login("job", "hunter2wrong"), "refused the login");
  }

  @Test
  void aMalformedLoginIsRefusedWithoutBeingShown() throws IOException {
    assertRefused(login("job", "a\" hunter2 \"b"), "sasl.jaas.config");
  }

  @Test
  void anUntrustedCertificateIsNamed() throws IOException {
    Properties trusting = login("job", PASSWORD).clientProperties();
    Map<String, String> untrusting =
        Stream.of("security.protocol", "sasl.mechanism", "sasl.jaas.config")
            .collect(Collectors.toMap(name -> name, trusting::getProperty));
    assertRefused(broker.settings().withProperties(untrusting), "TLS handshake");
  }

  @Test
  void unusableSettingsAreNamed() throws IOException {
    KafkaSettings job = login("job", PASSWORD);
    assertRefused(job.withProperties(Map.of("security.protocol", "TLS")), "security.protocol");
    assertRefused(
        job.withProperties(Map.of("ssl.truststore.location", folder.resolve("absent").toString())),
        "there is no file");
  }
}
