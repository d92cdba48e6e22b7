package dev.spca.formats.internal.json;

import dev.spca.formats.NoticeRecord;
import java.io.IOException;

/** The fields of {@code spca.notice/1}. */
final class NoticeJson {
  private NoticeJson() {}

  static void write(JsonWriter out, NoticeRecord notice) throws IOException {
    out.text("kind", notice.kind());
    out.text("message", notice.message());
  }

  static NoticeRecord read(String key, long timestamp, JsonFields in) {
    return new NoticeRecord(key, timestamp, in.text("kind"), in.text("message"));
  }
}
