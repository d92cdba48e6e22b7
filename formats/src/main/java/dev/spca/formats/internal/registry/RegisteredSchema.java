package dev.spca.formats.internal.registry;

import java.time.Instant;
import org.apache.avro.Schema;

/** What a registry says of a schema id. */
sealed interface RegisteredSchema {
  record Avro(Schema schema) implements RegisteredSchema {}

  /** JSON describes itself, so its schema is not needed. */
  record Json() implements RegisteredSchema {}

  /** Messages with this id cannot be read. */
  record Unusable(String reason, Instant since) implements RegisteredSchema {}
}
