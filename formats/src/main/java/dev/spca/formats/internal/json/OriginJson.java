package dev.spca.formats.internal.json;

import dev.spca.formats.Origin;
import java.io.IOException;

/** The fields of a record's {@code origin}. */
final class OriginJson {
  private OriginJson() {}

  static void write(JsonWriter out, Origin origin) throws IOException {
    if (origin.isFile()) {
      out.text("file", origin.source());
      out.count("line", origin.position());
    } else {
      out.text("topic", origin.source());
      out.count("partition", origin.partition());
      out.count("offset", origin.position());
    }
  }

  static Origin read(JsonFields in) {
    return in.has("file")
        ? Origin.line(in.text("file"), in.count("line"))
        : new Origin(in.text("topic"), in.index("partition"), in.count("offset"));
  }
}
