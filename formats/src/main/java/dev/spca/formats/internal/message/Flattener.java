package dev.spca.formats.internal.message;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Gives nested fields dotted names. Where {@code --features-at} leads to or through an array of
 * objects, each element makes a flat message of its own, together with the fields around it.
 */
final class Flattener {
  /**
   * A message without nested objects.
   *
   * @param elementPath the path of the array that it is one element of, or empty
   * @param positional whether its features came as an array, and were only given names here
   */
  record Flat(Fields fields, String elementPath, boolean positional) {}

  private final String featuresAt;
  private final List<String> columns;
  private long characters;

  Flattener(SampleOptions options) {
    featuresAt = Objects.requireNonNullElse(options.fields().featuresAt(), "");
    columns = options.columns();
  }

  /** Starts the count towards {@link Limits#ALL_NAMES} afresh. */
  void nextRecord() {
    characters = 0;
  }

  List<Flat> flatten(Fields message) throws BadMessage {
    if (featuresAt.isEmpty() && message.count(CellKind.OBJECT) == 0) {
      return List.of(new Flat(message, "", false));
    }
    List<Flat> flats = new ArrayList<>();
    Fields flat = Fields.object(message.size());
    addLeaves(flat, "", message);
    expand(flat, 0, "", flats);
    return flats;
  }

  private void expand(Fields flat, int from, String elementPath, List<Flat> out) throws BadMessage {
    for (int i = from; i < flat.size(); i++) {
      Fields array = flat.child(i);
      String path = flat.names().get(i);
      if (array != null
          && (path.equalsIgnoreCase(featuresAt) || NamePatterns.isInside(featuresAt, path))) {
        expandArray(flat, i, array, out);
        return;
      }
    }
    out.add(new Flat(flat, elementPath, false));
  }

  private void expandArray(Fields flat, int index, Fields array, List<Flat> out) throws BadMessage {
    String path = flat.names().get(index);
    if (array.size() == 0) {
      throw new BadMessage(RejectionCause.WRONG_WIDTH, Texts.quote(path) + " is an empty array");
    }
    Limits.requireElements(array.size());
    if (array.count(CellKind.OBJECT) == 0) {
      Fields row = copyWithout(flat, index);
      addLeaves(row, path + ".", array.named(positionNames(array.size(), columns)));
      out.add(new Flat(row, "", true));
      return;
    }
    for (int i = 0; i < array.size(); i++) {
      Fields element = array.child(i);
      Fields row = copyWithout(flat, index);
      if (element != null && !element.isArray()) {
        addLeaves(row, path + ".", element);
      }
      expand(row, flat.size() - 1, path, out);
    }
  }

  /** The names of so many values: those of --columns, or else x1, x2 and so on. */
  static List<String> positionNames(int count, List<String> columns) throws BadMessage {
    if (!columns.isEmpty() && columns.size() != count) {
      throw new BadMessage(
          RejectionCause.WRONG_WIDTH, "expected " + columns.size() + " values, found " + count);
    }
    return columns.isEmpty() ? Rows.positionalNames(count) : columns;
  }

  private Fields copyWithout(Fields flat, int skipped) throws BadMessage {
    Fields copy = Fields.object(flat.size() + 4);
    for (int i = 0; i < flat.size(); i++) {
      if (i != skipped) {
        copy.name(counted(flat.names().get(i))).addFrom(flat, i);
      }
    }
    return copy;
  }

  private void addLeaves(Fields into, String prefix, Fields object) throws BadMessage {
    for (int i = 0; i < object.size(); i++) {
      String own = object.names().get(i);
      String name = counted(prefix.isEmpty() ? own : prefix + own);
      Fields child = object.child(i);
      if (child == null || child.isArray()) {
        into.name(name).addFrom(object, i);
      } else if (!ConnectWrapper.addScaledDecimal(into, name, child)) {
        addLeaves(into, name + ".", child);
      }
    }
  }

  private String counted(String name) throws BadMessage {
    Limits.requireName(name);
    characters += name.length() + Long.BYTES;
    if (characters > Limits.ALL_NAMES) {
      throw BadMessage.tooLarge("the message has too many fields and readings; split it");
    }
    return name;
  }
}
