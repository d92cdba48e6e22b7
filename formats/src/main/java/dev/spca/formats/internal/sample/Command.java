package dev.spca.formats.internal.sample;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.json.JsonFields;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What an operator asks of the keys that match a pattern, on its way to one of the job's tasks.
 *
 * @param key one that leads to that task
 * @param until when a pause ends; {@link Long#MAX_VALUE} for never
 * @param expires after this time its sender has given up on it
 */
public record Command(
    String key,
    Origin origin,
    String id,
    Verb verb,
    String pattern,
    long until,
    long expires,
    int task,
    int tasks)
    implements Parsed {
  private static final String SCHEMA = "spca.command/1";

  public enum Verb {
    PAUSE,
    RESUME,
    RESET,
    /** Only says how many keys match. */
    COUNT
  }

  /** What one of so many tasks answers, as the message of a notice. */
  public record Receipt(String id, int task, int tasks, int keys) {
    private static final Pattern TEXT =
        Pattern.compile("(\\S+) task=(\\d{1,9})/(\\d{1,9}) keys=(\\d{1,9})");

    public static Optional<Receipt> parse(String message) {
      return Optional.of(TEXT.matcher(message))
          .filter(Matcher::matches)
          .map(
              parts ->
                  new Receipt(
                      parts.group(1),
                      Integer.parseInt(parts.group(2)),
                      Integer.parseInt(parts.group(3)),
                      Integer.parseInt(parts.group(4))));
    }

    @Override
    public String toString() {
      return id + " task=" + task + "/" + tasks + " keys=" + keys;
    }
  }

  /** A new command, which has not been sent. */
  public static Command of(Verb verb, String pattern, long until, long expires) {
    return new Command(
        "", Origin.line("", 0), UUID.randomUUID().toString(), verb, pattern, until, expires, 1, 1);
  }

  /** This command for one of some tasks, counted from 1, to which a key leads. */
  public Command to(String route, int number, int count) {
    return new Command(route, origin, id, verb, pattern, until, expires, number, count);
  }

  public boolean matches(String other) {
    return NamePatterns.matchesKey(pattern, other);
  }

  @Override
  public byte[] excerpt() {
    return new byte[0];
  }

  public String toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("schema", SCHEMA)
        .put("id", id)
        .put("verb", verb.name().toLowerCase(Locale.ROOT))
        .put("key", pattern)
        .put("until", until)
        .put("expires", expires)
        .toString();
  }

  /** Throws {@link InvalidInputException} if the text is no command. */
  public static Command fromJson(byte[] json, Origin origin) {
    JsonFields in = JsonFields.parse(json);
    in.require(in.text("schema").equals(SCHEMA), "schema", "is not " + SCHEMA);
    Verb verb = in.choice("verb", Verb.values(), each -> each.name().toLowerCase(Locale.ROOT));
    return new Command(
        "",
        origin,
        in.text("id"),
        verb,
        in.text("key"),
        in.integer("until"),
        in.integer("expires"),
        1,
        1);
  }
}
