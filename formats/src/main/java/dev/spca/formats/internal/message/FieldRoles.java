package dev.spca.formats.internal.message;

import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FieldOptions;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What each field is for, in the messages that have one list of fields. */
final class FieldRoles {
  private final List<String> paths;
  private final String elementPath;
  private final String featuresAt;
  private final NameIndex index;

  /** Positions; negative where the flag is not given, or the message lacks the field. */
  final int key;

  final int time;
  final int value;
  final int[] nameParts;

  /** The positions of the fields that may be features. */
  final int[] candidates;

  FieldRoles(Flattener.Flat flat, @Nullable String keyField, FieldOptions options)
      throws BadMessage {
    paths = List.copyOf(flat.fields().names());
    elementPath = flat.elementPath();
    featuresAt = Objects.requireNonNullElse(options.featuresAt(), "");
    requireDistinct(flat.fields());
    index = new NameIndex(paths);
    // A gateway and its readings may both have an id; the key is the gateway's.
    key = keyField != null && index.find(keyField) >= 0 ? index.find(keyField) : find(keyField);
    time = find(options.time());
    value = find(options.valuesFrom());
    nameParts = options.namesFrom().stream().mapToInt(this::find).toArray();
    candidates =
        options.valuesFrom() != null
            ? IntStream.of(value).filter(i -> i >= 0).toArray()
            : IntStream.range(0, paths.size()).filter(this::isCandidate).toArray();
  }

  /** Line protocol lets a tag and a field share a name. */
  private static void requireDistinct(Fields fields) throws BadMessage {
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < fields.size(); i++) {
      String name = fields.names().get(i);
      Limits.requireName(name);
      if (fields.kind(i) != Fields.Kind.LABEL && !seen.add(name)) {
        throw BadMessage.malformed("the field " + Texts.quote(name) + " appears twice");
      }
    }
  }

  private boolean isCandidate(int i) {
    String path = paths.get(i);
    return i != key
        && i != time
        && Arrays.stream(nameParts).noneMatch(part -> part == i)
        && (featuresAt.isEmpty()
            || path.equalsIgnoreCase(featuresAt)
            || Flattener.isInside(path, featuresAt));
  }

  /** Looks in the array's element, then in the message, then among the features. */
  private int find(@Nullable String field) {
    if (field == null) {
      return NameIndex.ABSENT;
    }
    int found = elementPath.isEmpty() ? NameIndex.ABSENT : index.find(elementPath + "." + field);
    found = found >= 0 ? found : index.find(field);
    return found >= 0 || featuresAt.isEmpty() ? found : index.find(featuresAt + "." + field);
  }

  boolean describes(Flattener.Flat flat) {
    return paths.equals(flat.fields().names()) && elementPath.equals(flat.elementPath());
  }

  List<String> paths() {
    return paths;
  }

  /** A candidate's path, from where the features are. */
  String ownName(int position) {
    String path = paths.get(position);
    return featuresAt.isEmpty() || path.length() == featuresAt.length()
        ? path
        : path.substring(featuresAt.length() + 1);
  }

  /** The words for a flag whose field these messages lack. */
  String lacks(String flag, String field) {
    return "%s %s is not a field of the message; its fields are %s"
        .formatted(flag, Texts.quote(field), Texts.list(paths));
  }
}
