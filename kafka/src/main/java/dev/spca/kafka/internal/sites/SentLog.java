package dev.spca.kafka.internal.sites;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Shape;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Locale;

/**
 * A site's record of what it has sent: a line of JSON for each message, with the name and shape of
 * every field. A line is written before its message leaves, and the file is only ever added to.
 */
final class SentLog implements Closeable {
  private final JsonGenerator json;

  SentLog(Path file) throws IOException {
    json =
        new JsonFactory()
            .setRootValueSeparator("")
            .createGenerator(
                Files.newOutputStream(file, StandardOpenOption.CREATE, StandardOpenOption.APPEND));
  }

  void add(String topic, Frame.Label label, Message message) throws IOException {
    json.writeStartObject();
    json.writeStringField("time", Instant.now().toString());
    json.writeStringField("topic", topic);
    json.writeStringField("kind", label.kind().name().toLowerCase(Locale.ROOT));
    json.writeNumberField("round", label.round());
    json.writeNumberField("bytes", message.bytes());
    json.writeArrayFieldStart("fields");
    for (Shape shape : message.shapes()) {
      json.writeStartObject();
      json.writeStringField("name", shape.field());
      json.writeStringField("type", shape.content() == Shape.Content.TEXTS ? "text" : "number");
      json.writeFieldName("shape");
      json.writeArray(new int[] {shape.rows(), shape.columns()}, 0, 2);
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
    json.writeRaw('\n');
    json.flush();
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
