package dev.spca.formats.internal.registry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where a schema registry is, and how to log in. The properties have the names that the registry's
 * own clients use. Immutable.
 */
final class RegistrySettings {
  private static final String PREFIX = "schema.registry.";

  private final List<URI> addresses;
  private final @Nullable String authorization;
  private final @Nullable Store trustStore;
  private final @Nullable Store keyStore;

  /** A file of certificates or keys, which is opened where the client runs. */
  private record Store(String location, @Nullable String type, String password) {
    KeyStore open() throws IOException, GeneralSecurityException {
      byte[] bytes = Files.readAllBytes(Path.of(location));
      boolean pem = new String(bytes, ISO_8859_1).contains("-----BEGIN CERTIFICATE-----");
      KeyStore store = KeyStore.getInstance(pem || type == null ? KeyStore.getDefaultType() : type);
      if (!pem) {
        store.load(
            new ByteArrayInputStream(bytes), password.isEmpty() ? null : password.toCharArray());
        return store;
      }
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(bytes))) {
        store.setCertificateEntry("certificate-" + store.size(), certificate);
      }
      return store;
    }

    @Override
    public String toString() {
      return location;
    }
  }

  /**
   * @param urls one or more, between commas; each may hold {@code user:password@}
   */
  RegistrySettings(String urls, Properties properties) {
    List<URI> given = Arrays.stream(urls.split(",", -1)).map(RegistrySettings::parse).toList();
    addresses = given.stream().map(RegistrySettings::withoutLogin).toList();
    String login = given.get(0).getUserInfo();
    login = login != null ? login : property(properties, "basic.auth.user.info");
    String token = property(properties, "bearer.auth.token");
    if (token != null && !token.matches("\\p{Graph}+")) {
      throw new InvalidInputException("bearer.auth.token has characters that no token has");
    }
    authorization =
        login != null
            ? "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8))
            : token == null ? null : "Bearer " + token;
    trustStore = store(properties, "ssl.truststore.");
    keyStore = store(properties, "ssl.keystore.");
  }

  private static URI parse(String url) {
    try {
      URI uri = new URI(url.strip());
      if (uri.getHost() != null && String.valueOf(uri.getScheme()).matches("https?")) {
        return uri;
      }
    } catch (URISyntaxException e) {
      // Its message would show the password.
    }
    throw new InvalidInputException(
        "--schema-registry must be a URL such as http://localhost:8081, not "
            + Texts.quote(url.contains("@") ? "…" + url.substring(url.lastIndexOf('@')) : url));
  }

  private static URI withoutLogin(URI uri) {
    String port = uri.getPort() < 0 ? "" : ":" + uri.getPort();
    String path = uri.getRawPath().replaceFirst("/+$", "");
    return URI.create(uri.getScheme() + "://" + uri.getHost() + port + path);
  }

  private static @Nullable String property(Properties properties, String name) {
    String value = properties.getProperty(name);
    return value == null || value.isBlank() ? null : value.strip();
  }

  private static @Nullable Store store(Properties properties, String prefix) {
    String location = property(properties, prefix + "location");
    return location == null
        ? null
        : new Store(
            location,
            property(properties, prefix + "type"),
            Objects.requireNonNullElse(property(properties, prefix + "password"), ""));
  }

  /** Those of a Kafka client's properties that are meant for the registry. */
  static Properties amongKafka(Properties kafka) {
    Properties own = new Properties();
    for (String name : kafka.stringPropertyNames()) {
      if (name.startsWith(PREFIX)
          || name.startsWith("basic.auth.")
          || name.startsWith("bearer.auth.")) {
        own.setProperty(name, kafka.getProperty(name));
      }
    }
    return withoutPrefix(own);
  }

  /** The same properties, with any {@code schema.registry.} taken from their names. */
  static Properties withoutPrefix(Properties given) {
    Properties plain = new Properties();
    for (String name : given.stringPropertyNames()) {
      plain.setProperty(
          name.startsWith(PREFIX) ? name.substring(PREFIX.length()) : name,
          given.getProperty(name));
    }
    return plain;
  }

  List<URI> addresses() {
    return addresses;
  }

  /** The value of the Authorization header. Do not log it. */
  @Nullable String authorization() {
    return authorization;
  }

  SSLContext tls() {
    Store opening = trustStore;
    try {
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(trustStore == null ? null : trustStore.open());
      opening = keyStore;
      KeyManager[] keys = null;
      if (keyStore != null) {
        KeyManagerFactory factory =
            KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(keyStore.open(), keyStore.password.toCharArray());
        keys = factory.getKeyManagers();
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys, trust.getTrustManagers(), null);
      return context;
    } catch (IOException | GeneralSecurityException e) {
      throw new InvalidInputException(
          "cannot open %s for the schema registry (%s)".formatted(opening, e), e);
    }
  }

  /** The addresses, without any login. */
  @Override
  public String toString() {
    return addresses.stream().map(URI::toString).collect(Collectors.joining(", "));
  }
}
