package dev.spca.kafka.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.net.UnknownHostException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;

/** Turns what Kafka's clients throw into one message for the user, with no secret in it. */
public final class KafkaFailures {
  private static final Pattern SECRET_NAME = Pattern.compile("password|secret|\\.key$|jaas");

  private KafkaFailures() {}

  /** For a request that failed. Failures that are not the user's to mend stay as they are. */
  public static RuntimeException explain(KafkaSettings settings, Throwable failure) {
    String servers = settings.bootstrapServers();
    String detail = withoutSecrets(settings, failure);
    if (failure instanceof TimeoutException) {
      return new InvalidInputException(
          ("no Kafka broker answers at %s; check --bootstrap-servers, start one with `spca broker`,"
                  + " or give the broker's TLS and SASL settings in --kafka-config")
              .formatted(servers),
          failure);
    }
    if (failure instanceof SslAuthenticationException) {
      return new InvalidInputException(
          "the TLS handshake with %s failed (%s); check the ssl.* settings in --kafka-config"
              .formatted(servers, withoutSecrets(settings, rootOf(failure))));
    }
    if (failure instanceof AuthenticationException) {
      return new InvalidInputException(
          "%s refused the login (%s); check the sasl.* settings in --kafka-config"
              .formatted(servers, detail));
    }
    if (failure instanceof AuthorizationException) {
      return new InvalidInputException(
          "the login in --kafka-config lacks a right at %s (%s); grant it, or check --topic-prefix"
              .formatted(servers, detail));
    }
    return failure instanceof RuntimeException unchecked
        ? unchecked
        : new IllegalStateException(failure);
  }

  /** Whether a failure, explained or not, may end once the brokers or their names are back. */
  public static boolean isOutage(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof RetriableException
        || failure instanceof UnknownHostException
        || (cause != null && isOutage(cause));
  }

  /** For a client that could not be built. The cause is left out: it may quote a secret. */
  static InvalidInputException explainSetUp(KafkaSettings settings, RuntimeException failure) {
    Throwable root = rootOf(failure);
    // The JAAS parser quotes the word that it stumbled on, which is often the password.
    if (Stream.of(root.getStackTrace()).anyMatch(frame -> frame.getClassName().contains("Jaas"))) {
      return new InvalidInputException(
          "sasl.jaas.config in --kafka-config is missing or malformed; it reads: LoginModule"
              + " required username=\"...\" password=\"...\";");
    }
    String detail = withoutSecrets(settings, root);
    if (detail.contains("bootstrap.servers")) {
      return new InvalidInputException(
          "no host in %s can be found; check --bootstrap-servers"
              .formatted(settings.bootstrapServers()),
          new UnknownHostException(settings.bootstrapServers()));
    }
    return new InvalidInputException(
        "the settings in --kafka-config cannot be used: "
            + (root instanceof NoSuchFileException ? "there is no file " : "")
            + detail);
  }

  private static Throwable rootOf(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause == null ? failure : rootOf(cause);
  }

  private static String withoutSecrets(KafkaSettings settings, Throwable failure) {
    String message = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    Properties properties = settings.clientProperties();
    for (String name : properties.stringPropertyNames()) {
      String value = properties.getProperty(name).strip();
      if (SECRET_NAME.matcher(name).find() && !value.isEmpty()) {
        message = message.replace(value, "[hidden]");
      }
    }
    return message.strip();
  }
}
