package dev.spca.formats.internal.message;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Decodes a line of InfluxDB line protocol: {@code measurement,tag=a field=1,other=2i timestamp}.
 * The measurement and the tags become labels, the former under the name {@code measurement}.
 */
public final class LineProtocol {
  static final String MEASUREMENT = "measurement";

  /** The most lines that one point may take. */
  public static final int MOST_LINES = 200;

  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(\\d++(\\.\\d*+)?|\\.\\d++)([eE][-+]?\\d++)?");

  /**
   * @param time in milliseconds since the epoch, or {@link Sample#NO_TIME}
   */
  record Point(Fields fields, long time) {}

  private final String line;
  private int at;

  private LineProtocol(String line) {
    this.line = line;
  }

  static Point decode(String line) throws BadMessage {
    return new LineProtocol(line.strip()).point();
  }

  /** Whether the line is valid line protocol. */
  public static boolean isPoint(String line) {
    try {
      decode(line);
      return true;
    } catch (BadMessage e) {
      return false;
    }
  }

  private Point point() throws BadMessage {
    Fields fields = Fields.object(16);
    fields.name(MEASUREMENT).addLabel(name(", ", "a measurement"));
    while (skip(',')) {
      fields.name(fieldName("a tag")).addLabel(name(", ", "a tag's value"));
    }
    if (!skipSpaces()) {
      throw expected("a space and then fields");
    }
    do {
      addValue(fields.name(fieldName("a field")));
    } while (skip(','));
    if (at == line.length()) {
      return new Point(fields, Sample.NO_TIME);
    }
    if (!skipSpaces()) {
      throw expected("a comma or a space");
    }
    try {
      return new Point(fields, Times.ofCount(Long.parseLong(line.substring(at))));
    } catch (NumberFormatException e) {
      throw expected("a timestamp");
    }
  }

  private String fieldName(String what) throws BadMessage {
    String name = name(",= ", what);
    if (!skip('=')) {
      throw expected("'=' after " + Texts.quote(name));
    }
    return name;
  }

  /** A backslash escapes a comma, a space or an equals sign, and is otherwise itself. */
  private String name(String ends, String what) throws BadMessage {
    StringBuilder name = new StringBuilder();
    for (; at < line.length() && ends.indexOf(line.charAt(at)) < 0; at++) {
      skipEscape(",= ");
      name.append(line.charAt(at));
    }
    if (name.isEmpty()) {
      throw expected(what);
    }
    return name.toString();
  }

  private void addValue(Fields into) throws BadMessage {
    if (skip('"')) {
      into.addText(quoted());
      return;
    }
    int start = at;
    while (at < line.length() && line.charAt(at) != ',' && line.charAt(at) != ' ') {
      at++;
    }
    String value = line.substring(start, at);
    switch (value) {
      case "t", "T", "true", "True", "TRUE" -> into.addBoolean(true);
      case "f", "F", "false", "False", "FALSE" -> into.addBoolean(false);
      default -> {
        boolean integer = value.endsWith("i") || value.endsWith("u");
        String digits = integer ? value.substring(0, value.length() - 1) : value;
        if (!FLOAT.matcher(digits).matches()) {
          at = start;
          throw expected("a number, a boolean or text in quotes");
        }
        into.addNumber(NumberInput.parseDouble(digits, true), digits);
      }
    }
  }

  private String quoted() throws BadMessage {
    StringBuilder text = new StringBuilder();
    for (; !skip('"'); at++) {
      if (at == line.length()) {
        throw expected("a closing quote");
      }
      skipEscape("\"\\");
      text.append(line.charAt(at));
    }
    return text.toString();
  }

  private void skipEscape(String escapable) {
    if (line.charAt(at) == '\\'
        && at + 1 < line.length()
        && escapable.indexOf(line.charAt(at + 1)) >= 0) {
      at++;
    }
  }

  private boolean skip(char wanted) {
    boolean found = at < line.length() && line.charAt(at) == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private boolean skipSpaces() {
    int start = at;
    while (at < line.length() && line.charAt(at) == ' ') {
      at++;
    }
    return at > start;
  }

  private BadMessage expected(String what) {
    return BadMessage.malformed(
        "malformed line protocol: expected %s, found %s"
            .formatted(what, at == line.length() ? "the end" : Texts.quote(line.substring(at))));
  }

  /**
   * How many of these lines the first point takes, since a quoted string may hold line ends. It is
   * 1 for a line that no further ones make whole.
   */
  public static int linesOfPoint(List<String> lines) {
    String point = lines.get(0);
    int count = 1;
    for (; count < Math.min(lines.size(), MOST_LINES) && isOpen(point); count++) {
      point += "\n" + lines.get(count);
    }
    return count > 1 && isPoint(point) ? count : 1;
  }

  /** Whether a point ends inside a quoted string. */
  public static boolean isOpen(String point) {
    return point.contains("=\"") && !isPoint(point) && isPoint(point + " \"");
  }
}
