package dev.spca.kafka.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.LeaderNotAvailableException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks that the brokers can be reached, and creates and inspects the topics. */
public final class TopicAdmin implements AutoCloseable {
  public static final int DEFAULT_PARTITIONS = 4;

  private static final Logger LOG = LoggerFactory.getLogger(TopicAdmin.class);
  private static final int FIRST_ANSWER_MILLIS = 8_000;
  private static final Duration LEADER_WAIT = Duration.ofSeconds(30);
  private static final int BROKER_DEFAULT_BYTES = 1 << 20;

  /** Above the job's own limit, so that an oversized sample is rejected with a reason. */
  private static final int LARGEST_SAMPLE_BYTES = 8 << 20;

  /** Room for the framing of a batch that holds one record. */
  private static final int FRAMING_BYTES = 256;

  private static final String NO_RIGHTS = "this login has no rights to it";

  private final KafkaSettings settings;
  private final Admin admin;

  private TopicAdmin(KafkaSettings settings, Admin admin) {
    this.settings = settings;
    this.admin = admin;
  }

  /**
   * Throws {@link InvalidInputException} within seconds if no broker answers or the login fails.
   */
  public static TopicAdmin connect(KafkaSettings settings) {
    TopicAdmin connected = open(settings);
    try {
      connected.greet();
      return connected;
    } catch (KafkaException e) {
      connected.close();
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Does not wait for a broker to answer. */
  public static TopicAdmin open(KafkaSettings settings) {
    try {
      return new TopicAdmin(settings, Admin.create(settings.clientProperties()));
    } catch (KafkaException e) {
      throw KafkaFailures.explainSetUp(settings, e);
    }
  }

  /**
   * Creates those of the topics that do not exist, with the brokers' default replication, and waits
   * until they can be used. Those that exist are left alone, and need no right to create.
   */
  public void createMissing(List<String> topics, int partitions) {
    if (partitions < 1) {
      throw new InvalidInputException("partitions must be at least 1, not " + partitions);
    }
    try {
      for (String topic : topics) {
        if (describe(topic).isEmpty()) {
          create(topic, partitions);
          awaitLeaders(topic);
        } else if (topic.equals(settings.topics().estimates())) {
          warnUnlessCompacted(topic);
        }
      }
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /**
   * Creates a topic that the job can do without, if it is missing, and says why the login cannot
   * write to it; empty if it can.
   */
  public Optional<String> prepareOptional(String topic, int partitions) {
    try {
      if (describe(topic).isEmpty()) {
        try {
          create(topic, partitions);
        } catch (InvalidInputException | ApiException e) {
          if (KafkaFailures.isOutage(e)) {
            throw e;
          }
          LOG.debug("Could not create {}", topic, e);
          return Optional.of("it does not exist, and the brokers do not let this login create it");
        }
        awaitLeaders(topic);
      }
      return lacks(AclOperation.WRITE, topic);
    } catch (AuthorizationException e) {
      return Optional.of(NO_RIGHTS);
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Why the login cannot read a topic; empty if it can. */
  public Optional<String> whyUnreadable(String topic) {
    try {
      return describe(topic).isEmpty()
          ? Optional.of("it does not exist")
          : lacks(AclOperation.READ, topic);
    } catch (AuthorizationException e) {
      return Optional.of(NO_RIGHTS);
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** A broker that lists a login's rights lists Describe. Others are taken to allow everything. */
  private Optional<String> lacks(AclOperation right, String topic) {
    DescribeTopicsOptions withRights =
        new DescribeTopicsOptions().includeAuthorizedOperations(true);
    try {
      return get(admin.describeTopics(List.of(topic), withRights).allTopicNames()).values().stream()
          .map(TopicDescription::authorizedOperations)
          .filter(rights -> rights != null && rights.contains(AclOperation.DESCRIBE))
          .filter(rights -> !rights.contains(right))
          .findAny()
          .map(rights -> "this login may not " + right.name().toLowerCase(Locale.ROOT) + " it");
    } catch (UnsupportedVersionException | UnknownTopicOrPartitionException e) {
      return Optional.empty(); // the broker is old, or has not heard of a new topic yet
    }
  }

  /** Those of the topics that do not exist. */
  public List<String> missing(List<String> topics) {
    try {
      return topics.stream().filter(topic -> describe(topic).isEmpty()).toList();
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Throws {@link InvalidInputException} unless all the topics exist. */
  public void requireTopics(List<String> topics) {
    List<String> missing = missing(topics);
    if (!missing.isEmpty()) {
      throw new InvalidInputException(
          "%s has no topic %s; start `spca stream` first, or check --topic-prefix"
              .formatted(settings.bootstrapServers(), String.join(" or ", missing)));
    }
  }

  /**
   * The most bytes of key, headers and value that a producer with {@link ClientProperties#producer}
   * can send to the topic in one record. Without the right to ask, the brokers' default is assumed.
   */
  public int largestRecord(String topic) {
    try {
      long broker =
          config(topic, TopicConfig.MAX_MESSAGE_BYTES_CONFIG)
              .map(Integer::parseInt)
              .orElse(BROKER_DEFAULT_BYTES);
      ProducerConfig producer = producerConfig();
      long client =
          Math.min(
              producer.getInt(ProducerConfig.MAX_REQUEST_SIZE_CONFIG),
              producer.getLong(ProducerConfig.BUFFER_MEMORY_CONFIG));
      return (int) Math.min(broker, client) - FRAMING_BYTES;
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Whether the brokers tell this login which transactions are open in the topics. */
  public boolean canListTransactions(List<String> topics) {
    try {
      get(
          admin
              .describeProducers(
                  topics.stream().map(topic -> new TopicPartition(topic, 0)).toList())
              .all());
      get(
          admin
              .listTransactions(
                  new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING)))
              .all());
      return true;
    } catch (AuthorizationException | UnsupportedVersionException e) {
      return false;
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** The partitions' offsets, open transactions included. It throws Kafka's own exceptions. */
  public Map<TopicPartition, Long> offsets(List<TopicPartition> partitions, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> asked =
        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> which));
    return get(admin.listOffsets(asked).all()).entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, found -> found.getValue().offset()));
  }

  /** The offsets that a consumer group holds; none if the login may not see them. */
  Collection<OffsetAndMetadata> groupOffsets(String group) {
    try {
      return get(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
          .values()
          .stream()
          .filter(Objects::nonNull)
          .toList();
    } catch (AuthorizationException | GroupIdNotFoundException e) {
      return List.of();
    } catch (KafkaException e) {
      throw KafkaFailures.explain(settings, e);
    }
  }

  /** Commits offsets with a note. It throws Kafka's own exceptions. */
  void commit(String group, Map<TopicPartition, Long> offsets, String note) {
    Map<TopicPartition, OffsetAndMetadata> noted = new HashMap<>();
    offsets.forEach(
        (partition, offset) -> noted.put(partition, new OffsetAndMetadata(offset, note)));
    get(admin.alterConsumerGroupOffsets(group, noted).all());
  }

  /** What became of a transactional id; empty if the brokers do not say. */
  public Optional<TransactionDescription> transaction(String id) {
    try {
      return Optional.of(get(admin.describeTransactions(List.of(id)).description(id)));
    } catch (AuthorizationException
        | UnsupportedVersionException
        | TransactionalIdNotFoundException e) {
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  /**
   * Gives up soon where nothing listens, so that a wrong address is reported while the user still
   * watches. A broker that listens but is slow, or a starved client, gets a second try.
   */
  private void greet() {
    DescribeClusterOptions options = new DescribeClusterOptions();
    if (!settings.clientProperties().containsKey("default.api.timeout.ms")) {
      options.timeoutMs(FIRST_ANSWER_MILLIS);
    }
    try {
      get(admin.describeCluster(options).nodes());
    } catch (TimeoutException e) {
      if (!hasConnected()) {
        throw e;
      }
      get(admin.describeCluster(options).nodes());
    }
  }

  private boolean hasConnected() {
    return admin.metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("connection-creation-total"))
        .anyMatch(metric -> metric.metricValue() instanceof Double count && count > 0);
  }

  private ProducerConfig producerConfig() {
    Properties properties = ClientProperties.producer(settings);
    properties.put(ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    properties.put(ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class);
    try {
      return new ProducerConfig(properties);
    } catch (KafkaException e) {
      throw KafkaFailures.explainSetUp(settings, e);
    }
  }

  private void create(String topic, int partitions) {
    Map<String, String> config = new HashMap<>();
    if (topic.equals(settings.topics().estimates())) {
      config.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);
      config.put(
          TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
          String.valueOf(ClientProperties.LARGEST_ESTIMATE_BYTES));
    } else if (topic.equals(settings.topics().samples())
        || !settings.topics().all().contains(topic)) {
      config.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, String.valueOf(LARGEST_SAMPLE_BYTES));
    }
    create(topic, partitions, config);
  }

  private void create(String topic, int partitions, Map<String, String> config) {
    NewTopic wanted =
        new NewTopic(topic, Optional.of(partitions), Optional.empty()).configs(config);
    try {
      get(admin.createTopics(List.of(wanted)).all());
    } catch (TopicExistsException e) {
      LOG.debug("Another process has just created {}", topic, e);
    } catch (AuthorizationException e) {
      throw new InvalidInputException(
          "the topic %s does not exist, and the login in --kafka-config may not create it; have it created, or check --topic-prefix"
              .formatted(topic),
          e);
    } catch (PolicyViolationException | InvalidConfigurationException e) {
      // Hosted clusters cap the size of a record. Their own limit is better than no topic.
      if (config.remove(TopicConfig.MAX_MESSAGE_BYTES_CONFIG) == null) {
        throw new InvalidInputException(
            "the brokers refuse to create %s (%s); create it yourself"
                .formatted(topic, e.getMessage()),
            e);
      }
      create(topic, partitions, config);
    }
  }

  /** A new topic is known to the controller before every broker has heard of it. */
  private void awaitLeaders(String topic) {
    long deadline = System.nanoTime() + LEADER_WAIT.toNanos();
    while (!hasLeaders(topic)) {
      if (System.nanoTime() - deadline > 0) {
        throw new LeaderNotAvailableException("the new topic " + topic + " has no leader");
      }
      try {
        Thread.sleep(20);
      } catch (InterruptedException e) {
        throw new InterruptException(e);
      }
    }
  }

  private boolean hasLeaders(String topic) {
    List<TopicPartition> partitions =
        describe(topic).stream()
            .flatMap(description -> description.partitions().stream())
            .map(partition -> new TopicPartition(topic, partition.partition()))
            .toList();
    try {
      return !partitions.isEmpty() && !offsets(partitions, OffsetSpec.latest()).isEmpty();
    } catch (RetriableException e) {
      return false;
    }
  }

  private void warnUnlessCompacted(String topic) {
    if (!config(topic, TopicConfig.CLEANUP_POLICY_CONFIG).map("compact"::equals).orElse(true)) {
      LOG.warn("{} will lose the models of quiet keys; set its cleanup.policy to compact", topic);
    }
  }

  /** Empty if there is no such topic. It throws Kafka's own exceptions. */
  public Optional<TopicDescription> describe(String topic) {
    try {
      return get(admin.describeTopics(List.of(topic)).allTopicNames()).values().stream().findAny();
    } catch (UnknownTopicOrPartitionException e) {
      return Optional.empty();
    } catch (AuthorizationException e) {
      throw new AuthorizationException("Describe on the topic " + topic, e);
    }
  }

  /** Empty if the login may not read the topic's settings. */
  private Optional<String> config(String topic, String name) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      return get(admin.describeConfigs(List.of(resource)).all()).values().stream()
          .findAny()
          .map(config -> config.get(name))
          .map(ConfigEntry::value);
    } catch (AuthorizationException e) {
      return Optional.empty();
    }
  }

  private static <T> T get(KafkaFuture<T> future) {
    try {
      return future.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }
}
