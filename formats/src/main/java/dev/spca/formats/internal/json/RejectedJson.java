package dev.spca.formats.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.RejectedRecord;
import dev.spca.formats.RejectionCause;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;

/** The fields of {@code spca.rejected/1}. */
final class RejectedJson {
  private RejectedJson() {}

  static void write(JsonWriter out, RejectedRecord rejected) throws IOException {
    out.text("cause", rejected.cause().label());
    out.text("reason", rejected.reason());
    out.object("origin", rejected.origin(), OriginJson::write);
    String text = rejected.excerptText();
    out.text("excerpt", text);
    if (!Arrays.equals(text.getBytes(UTF_8), rejected.excerpt())) {
      out.text("excerptBase64", Base64.getEncoder().encodeToString(rejected.excerpt()));
    }
  }

  static RejectedRecord read(String key, long timestamp, JsonFields in) {
    return new RejectedRecord(
        key,
        timestamp,
        in.choice("cause", RejectionCause.values(), RejectionCause::label),
        in.text("reason"),
        OriginJson.read(in.object("origin")),
        readExcerpt(in));
  }

  private static byte[] readExcerpt(JsonFields in) {
    if (!in.has("excerptBase64")) {
      return in.text("excerpt").getBytes(UTF_8);
    }
    try {
      return Base64.getDecoder().decode(in.text("excerptBase64"));
    } catch (IllegalArgumentException e) {
      throw in.damaged("excerptBase64", "must be Base64");
    }
  }
}
