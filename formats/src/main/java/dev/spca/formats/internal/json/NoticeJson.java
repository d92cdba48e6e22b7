package dev.spca.formats.internal.json;

import dev.spca.formats.NoticeRecord;
import java.io.IOException;
import java.util.Optional;

/** The fields of {@code spca.notice/1}. */
final class NoticeJson {
  private NoticeJson() {}

  static void write(JsonWriter out, NoticeRecord notice) throws IOException {
    out.text("kind", notice.kind());
    out.text("message", notice.message());
    if (notice.incident().isPresent()) {
      out.object("incident", notice.incident().get(), IncidentJson::writeIncident);
    }
  }

  static NoticeRecord read(String key, long timestamp, JsonFields in) {
    return new NoticeRecord(
        key,
        timestamp,
        in.text("kind"),
        in.text("message"),
        in.has("incident")
            ? Optional.of(IncidentJson.readIncident(in.object("incident")))
            : Optional.empty());
  }
}
