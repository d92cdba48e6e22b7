package dev.spca.kafka;

import dev.spca.core.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import java.util.regex.Pattern;

/** The names of one service's topics: the prefix, a dot, and what the topic holds. */
public record Topics(String prefix) implements Serializable {
  public static final String DEFAULT_PREFIX = "spca";

  /** Kafka allows 249 characters, and the longest suffix takes 10. */
  private static final Pattern LEGAL_PREFIX = Pattern.compile("[A-Za-z0-9._-]{1,239}");

  public Topics {
    if (!LEGAL_PREFIX.matcher(prefix).matches()) {
      throw new InvalidInputException(
          "topic-prefix must be 1 to 239 letters, digits, dots, hyphens or underscores, not '%s'"
              .formatted(prefix));
    }
  }

  public static Topics defaults() {
    return new Topics(DEFAULT_PREFIX);
  }

  /** The rows to learn from. */
  public String samples() {
    return prefix + ".samples";
  }

  /** Estimates and CCA results. Compacted, so that each key's last one stays. */
  public String estimates() {
    return prefix + ".estimates";
  }

  /** Metrics, batch rounds and notices. */
  public String metrics() {
    return prefix + ".metrics";
  }

  public String scores() {
    return prefix + ".scores";
  }

  /** Each incident as it opens and as it closes. An older deployment may lack this topic. */
  public String incidents() {
    return prefix + ".incidents";
  }

  public String rejected() {
    return prefix + ".rejected";
  }

  /** Commands to the online job's keys. The job makes it, and it is not among {@link #all}. */
  public String control() {
    return prefix + ".control";
  }

  public List<String> all() {
    return List.of(samples(), estimates(), metrics(), scores(), rejected(), incidents());
  }
}
