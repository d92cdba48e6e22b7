package dev.spca.cli.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts the report's data, style, scripts and charting library in one file. */
final class Page {
  private static final String WEBJAR = "/META-INF/resources/webjars/echarts/";
  private static final String WEBJAR_POM = "/META-INF/maven/org.webjars.npm/echarts/pom.properties";
  private static final List<String> SCRIPTS =
      List.of("dom.js", "charts.js", "incidents.js", "sections.js", "overview.js", "page.js");
  private static final long MAX_TIME = 8_640_000_000_000_000L;
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  /**
   * What the page's script reads.
   *
   * @param time of the newest record
   * @param incomplete whether there were more keys than a page holds
   */
  record Data(
      String source,
      String time,
      boolean incomplete,
      Overview.View overview,
      List<KeyHistory.View> keys) {}

  private Page() {}

  static String render(Data data) throws IOException {
    String library = library();
    StringBuilder script = new StringBuilder();
    for (String name : SCRIPTS) {
      script.append(resource(name));
    }
    String json =
        new ObjectMapper()
            .setDefaultPropertyInclusion(JsonInclude.Include.NON_NULL)
            .writeValueAsString(data);
    Map<String, String> parts =
        Map.of(
            "style", resource("page.css"),
            "library", library,
            "script", script.toString(),
            // The browser runs these two scripts and no other, and fetches nothing.
            "hashes", hash(library) + " " + hash(script.toString()),
            // Without a '<', no name can end the element that holds it.
            "data", json.replace("<", "\\u003c"));
    // In one pass, so that a name that looks like a slot stays a name.
    return SLOT.matcher(resource("page.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(parts.get(slot.group(1)))));
  }

  /** The value for a chart, which has a gap where there is no finite one. */
  static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  static @Nullable Double finite(OptionalDouble value) {
    return finite(value.orElse(Double.NaN));
  }

  /** The time for a chart, if there is one that a browser's dates can hold. */
  static @Nullable Long time(OptionalLong time) {
    long millis = time.orElse(Long.MAX_VALUE);
    return -MAX_TIME <= millis && millis <= MAX_TIME ? millis : null;
  }

  private static String library() throws IOException {
    Properties webjar = new Properties();
    webjar.load(new StringReader(resource(WEBJAR_POM)));
    return resource(WEBJAR + webjar.getProperty("version") + "/dist/echarts.min.js");
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      // Browsers hash a script after changing its line endings to LF.
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  private static String hash(String script) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
