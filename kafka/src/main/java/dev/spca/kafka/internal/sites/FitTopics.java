package dev.spca.kafka.internal.sites;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Texts;
import java.io.Serializable;
import java.util.regex.Pattern;

/**
 * The topics of one fit with remote sites. Each has one partition and one writer, so that the
 * brokers' ACLs can say who reads and writes what.
 */
public record FitTopics(String prefix, String fit) implements Serializable {
  /** No dots, so that one name's topics are never the beginning of another's. */
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9_-]{1,63}");

  /** Returns the name of a fit or a site, if a topic can have it. */
  public static String checkName(String flag, String name) {
    if (!NAME.matcher(name).matches()) {
      throw new InvalidInputException(
          "%s goes into a topic's name, so it takes 1 to 63 letters, digits, hyphens or underscores, not %s"
              .formatted(flag, Texts.quote(name)));
    }
    return name;
  }

  /** From the centre to every site. */
  public String centre() {
    return "%s.fit.%s.centre".formatted(prefix, fit);
  }

  /** From a site to the centre. */
  public String replies(String site) {
    return "%s.fit.%s.replies.%s".formatted(prefix, fit, site);
  }

  /** From a site to its neighbours, in THANOS. */
  public String posts(String site) {
    return "%s.fit.%s.posts.%s".formatted(prefix, fit, site);
  }
}
