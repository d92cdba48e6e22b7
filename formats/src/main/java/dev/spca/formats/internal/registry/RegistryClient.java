package dev.spca.formats.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLHandshakeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Asks a schema registry for schemas, through its REST API. */
final class RegistryClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_REFERENCES = 100;

  /** The registry's codes for a subject, a version and a schema that it does not have. */
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  private final RegistrySettings settings;
  private final HttpClient http;

  /** The registry is there, but will not talk to this client. */
  static final class Refusal extends IOException {
    private static final long serialVersionUID = 1L;

    private Refusal(String message) {
      super(message);
    }
  }

  /** The registry knows the login, but does not show it this one thing. */
  private static final class Forbidden extends IOException {
    private static final long serialVersionUID = 1L;
  }

  RegistryClient(RegistrySettings settings) {
    this.settings = settings;
    http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(TIMEOUT)
            .sslContext(settings.tls())
            .build();
  }

  /** Asks something that needs nothing but a login. */
  void greet() throws IOException, InterruptedException {
    get("/schemas/types");
  }

  /**
   * @throws IOException if the registry gave no answer about this schema
   */
  RegisteredSchema fetch(String path, String id) throws IOException, InterruptedException {
    try {
      return read(get(path), id);
    } catch (Forbidden e) {
      return unusable(
          "the schema registry does not let this login read schema "
              + id
              + ", or one that it refers to");
    }
  }

  private RegisteredSchema read(@Nullable JsonNode answer, String id)
      throws IOException, InterruptedException {
    if (answer == null) {
      return unusable("the schema registry has no schema " + id);
    }
    String type = answer.path("schemaType").asText("AVRO");
    if (type.equals("JSON")) {
      return new RegisteredSchema.Json();
    }
    if (!type.equals("AVRO")) {
      return unusable(
          "schema %s is %s; only Avro and JSON are read"
              .formatted(id, type.equals("PROTOBUF") ? "Protobuf" : Texts.quote(type)));
    }
    List<String> sources = new ArrayList<>();
    if (!collect(answer, sources, new HashSet<>())) {
      return unusable(
          "schema %s refers to schemas that the registry lacks, or to too many".formatted(id));
    }
    try {
      Schema.Parser parser =
          new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
      sources.subList(0, sources.size() - 1).forEach(parser::parse);
      return new RegisteredSchema.Avro(parser.parse(sources.get(sources.size() - 1)));
    } catch (RuntimeException e) {
      return unusable(
          "schema %s is not valid Avro: %s"
              .formatted(id, Texts.shorten(String.valueOf(e.getMessage()))));
    }
  }

  /** Adds a schema's text after that of the schemas which it refers to. False if one is missing. */
  private boolean collect(JsonNode schema, List<String> sources, Set<String> seen)
      throws IOException, InterruptedException {
    for (JsonNode reference : schema.path("references")) {
      String subject =
          URLEncoder.encode(reference.path("subject").asText(), UTF_8).replace("+", "%20");
      String path =
          "/subjects/"
              + subject
              + "/versions/"
              + reference.path("version").asInt()
              + "?deleted=true";
      if (seen.add(path)) {
        JsonNode referred = seen.size() > MAX_REFERENCES ? null : get(path);
        if (referred == null || !collect(referred, sources, seen)) {
          return false;
        }
      }
    }
    sources.add(schema.path("schema").asText());
    return true;
  }

  private static RegisteredSchema unusable(String reason) {
    return new RegisteredSchema.Unusable(reason, Instant.now());
  }

  /** The first answer of any of the addresses; null if it is that there is no such thing. */
  private @Nullable JsonNode get(String path) throws IOException, InterruptedException {
    List<URI> addresses = settings.addresses();
    for (int i = 0; ; i++) {
      try {
        return get(URI.create(addresses.get(i) + path));
      } catch (IOException e) {
        if (i == addresses.size() - 1) {
          throw e;
        }
      }
    }
  }

  private @Nullable JsonNode get(URI uri) throws IOException, InterruptedException {
    HttpResponse<String> response = send(uri);
    int status = response.statusCode();
    if (status == 401) {
      throw new Refusal(
          settings.authorization() == null
              ? "it asks for a login; give basic.auth.user.info in --schema-registry-config"
              : "it refuses the login");
    }
    if (status == 403) {
      throw new Forbidden();
    }
    JsonNode body = parse(response.body());
    // A proxy also answers 404 while the registry behind it is away, but in its own words.
    if (status == 404
        && (response.body().isEmpty() || NOT_FOUND.contains(body.path("error_code").asInt()))) {
      return null;
    }
    if (status != 200 || !(body.has("schema") || body.isArray())) {
      throw new IOException("it answers with status " + status + " and no schema");
    }
    return body;
  }

  private HttpResponse<String> send(URI uri) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(uri)
            .timeout(TIMEOUT)
            .header("Accept", "application/vnd.schemaregistry.v1+json, application/json");
    if (settings.authorization() != null) {
      request.header("Authorization", settings.authorization());
    }
    Future<HttpResponse<String>> response =
        http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString(UTF_8));
    try {
      // The request's own timeout ends once the headers have come.
      return response.get(2 * TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (ExecutionException | TimeoutException e) {
      if (e.getCause() instanceof SSLHandshakeException failed
          && failed.getCause() instanceof GeneralSecurityException) {
        throw new Refusal(
            "its certificate is not trusted (%s); give ssl.truststore.location in --schema-registry-config"
                .formatted(failed.getMessage()));
      }
      throw new IOException("it does not answer", e);
    } finally {
      response.cancel(true);
    }
  }

  private static JsonNode parse(String body) {
    try {
      return JSON.readTree(body);
    } catch (JsonProcessingException notJson) {
      return JSON.missingNode();
    }
  }
}
