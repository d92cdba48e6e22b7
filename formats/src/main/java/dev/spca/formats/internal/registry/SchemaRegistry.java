package dev.spca.formats.internal.registry;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.message.Fields;
import dev.spca.formats.internal.message.JsonDecoder;
import dev.spca.formats.internal.message.SchemaFrames;
import dev.spca.formats.internal.sample.BadMessage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes framed messages by their schemas, each of which is fetched once. A registry that is away
 * is asked again until it answers. One thread may wait for schemas while another decodes.
 */
public final class SchemaRegistry implements SchemaFrames, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
  private static final Duration FIRST_PAUSE = Duration.ofMillis(100);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(2);
  private static final Duration WARN_EVERY = Duration.ofMinutes(1);

  /** An id that was unknown may have been registered since. */
  private static final Duration ASK_AGAIN_AFTER = Duration.ofSeconds(30);

  private static final int MAX_SCHEMAS = 50_000;

  private final RegistrySettings settings;
  private final RegistryClient client;
  private final Map<String, RegisteredSchema> known = new ConcurrentHashMap<>();
  private final Map<String, Future<RegisteredSchema>> pending = new ConcurrentHashMap<>();
  private final ExecutorService requests =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "schema-registry");
            thread.setDaemon(true);
            return thread;
          });

  SchemaRegistry(RegistrySettings settings) {
    this.settings = settings;
    client = new RegistryClient(settings);
  }

  /**
   * Throws {@link InvalidInputException} if the registry refuses the login, or is not trusted.
   * Waiting would not cure those, as it does a registry that is away.
   */
  public void requireAccess() {
    try {
      client.greet();
    } catch (RegistryClient.Refusal e) {
      throw new InvalidInputException(
          "cannot use the schema registry at %s: %s".formatted(settings, e.getMessage()), e);
    } catch (IOException e) {
      LOG.debug("The schema registry gave no answer yet", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Whether {@link #decode} would not have to wait, after waiting here for so long at most. */
  public boolean awaitSchema(byte @Nullable [] message, Duration patience) {
    if (message == null || !SchemaFrames.isFramed(message)) {
      return true;
    }
    String id = idOf(message);
    RegisteredSchema schema = known.get(id);
    boolean stale =
        schema instanceof RegisteredSchema.Unusable unusable
            && unusable.since().plus(ASK_AGAIN_AFTER).isBefore(Instant.now());
    return (schema != null && !stale) || request(id, patience) != null;
  }

  @Override
  public Decoded decode(byte[] framed, JsonDecoder json) throws BadMessage {
    String id = idOf(framed);
    RegisteredSchema schema = known.get(id);
    while (schema == null) {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("interrupted while waiting for the schema registry");
      }
      schema = request(id, LONGEST_PAUSE);
    }
    if (schema instanceof RegisteredSchema.Unusable unusable) {
      throw BadMessage.malformed(unusable.reason());
    }
    if (schema instanceof RegisteredSchema.Avro avro) {
      return new Decoded(
          DecodingReport.Shape.AVRO,
          AvroDecoder.decode(avro.schema(), framed, SchemaFrames.headerBytes(framed)));
    }
    // In brackets, because a key may be a bare string or number.
    byte[] bracketed =
        Arrays.copyOfRange(framed, SchemaFrames.headerBytes(framed) - 1, framed.length + 1);
    bracketed[0] = '[';
    bracketed[bracketed.length - 1] = ']';
    Fields value = json.decode(bracketed);
    if (value.size() != 1) {
      throw BadMessage.malformed("malformed JSON: expected one value, found " + value.size());
    }
    return new Decoded(DecodingReport.Shape.FRAMED_JSON, value);
  }

  /** A number, or a GUID. */
  private static String idOf(byte[] framed) {
    ByteBuffer frame = ByteBuffer.wrap(framed);
    return framed[0] == 0
        ? Integer.toString(frame.getInt(1))
        : new UUID(frame.getLong(1), frame.getLong(1 + Long.BYTES)).toString();
  }

  private @Nullable RegisteredSchema request(String id, Duration patience) {
    Future<RegisteredSchema> answer =
        pending.computeIfAbsent(id, unused -> requests.submit(() -> fetchPatiently(id)));
    try {
      RegisteredSchema schema = answer.get(patience.toMillis(), TimeUnit.MILLISECONDS);
      if (known.size() >= MAX_SCHEMAS) {
        known.values().removeIf(RegisteredSchema.Unusable.class::isInstance);
      }
      known.put(id, schema);
      pending.remove(id);
      return schema;
    } catch (TimeoutException e) {
      return null;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    } catch (ExecutionException e) {
      throw new IllegalStateException("cannot ask the schema registry for schema " + id, e);
    }
  }

  private RegisteredSchema fetchPatiently(String id) throws InterruptedException {
    Instant nextWarning = Instant.MIN;
    for (long pause = FIRST_PAUSE.toMillis();
        ;
        pause = Math.min(2 * pause, LONGEST_PAUSE.toMillis())) {
      try {
        return client.fetch((id.length() > 11 ? "/schemas/guids/" : "/schemas/ids/") + id, id);
      } catch (IOException e) {
        if (Instant.now().isAfter(nextWarning)) {
          LOG.warn(
              "waiting for schema {} from the registry at {}: {}", id, settings, e.getMessage());
          nextWarning = Instant.now().plus(WARN_EVERY);
        }
        Thread.sleep(pause);
      }
    }
  }

  @Override
  public void close() {
    requests.shutdownNow();
    pending.values().forEach(request -> request.cancel(true));
  }
}
