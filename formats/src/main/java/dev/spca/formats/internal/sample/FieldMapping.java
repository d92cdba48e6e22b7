package dev.spca.formats.internal.sample;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the flags make of one list of names, be they a table's columns or a message's dotted paths:
 * which is the key, which the time, which name a reading, and which are features. A place is
 * negative where its flag is not given, or the list lacks the field.
 */
public final class FieldMapping {
  private final List<String> paths;
  private final String elementPath;
  private final String featuresAt;
  private final SampleOptions options;
  private final boolean longForm;
  private final NameIndex index;
  private final int key;
  private final int time;
  private final int pause;
  private final int[] nameParts;
  private final int[] candidates;

  /** {@code elementPath} is that of the array of which a message is one element, or else empty. */
  public FieldMapping(
      List<String> paths, String elementPath, @Nullable String keyField, SampleOptions options) {
    FieldOptions flags = options.fields();
    this.paths = List.copyOf(paths);
    this.elementPath = elementPath;
    this.options = options;
    featuresAt = Objects.requireNonNullElse(flags.featuresAt(), "");
    longForm = flags.valuesFrom() != null;
    index = new NameIndex(paths);
    // A gateway and its readings may both have an id; the key is the gateway's.
    key = keyField != null && index.find(keyField) >= 0 ? index.find(keyField) : find(keyField);
    time = find(flags.time());
    pause = find(flags.pauseWhen());
    nameParts = flags.namesFrom().stream().mapToInt(this::find).toArray();
    candidates =
        longForm
            ? IntStream.of(find(flags.valuesFrom())).filter(i -> i >= 0).toArray()
            : Vectors.where(paths.size(), this::isCandidate);
  }

  /** Looks in the array's element, then in the message, then among the features. */
  public int find(@Nullable String field) {
    if (field == null) {
      return NameIndex.ABSENT;
    }
    int found = elementPath.isEmpty() ? NameIndex.ABSENT : index.find(elementPath + "." + field);
    found = found >= 0 ? found : index.find(field);
    return found >= 0 || featuresAt.isEmpty() ? found : index.find(featuresAt + "." + field);
  }

  private boolean isCandidate(int field) {
    String path = paths.get(field);
    return !hasRole(field)
        && (featuresAt.isEmpty()
            || field == pause
            || path.equalsIgnoreCase(featuresAt)
            || NamePatterns.isInside(path, featuresAt));
  }

  public List<String> paths() {
    return paths;
  }

  public int key() {
    return key;
  }

  public int time() {
    return time;
  }

  /** The fields that may be features. */
  public int[] candidates() {
    return candidates;
  }

  /** Whether a field is the key, the time or part of a reading's name. */
  public boolean hasRole(int field) {
    return field == key || field == time || isNamePart(field);
  }

  public boolean isNamePart(int field) {
    return Arrays.stream(nameParts).anyMatch(part -> part == field);
  }

  public boolean describes(List<String> otherPaths, String otherElementPath) {
    return paths.equals(otherPaths) && elementPath.equals(otherElementPath);
  }

  /** The values of the --names-from fields that a record has, between dots. */
  public String prefix(Cells cells) throws BadMessage {
    String prefix = "";
    for (int part : nameParts) {
      String text = part < 0 ? "" : Texts.composed(cells.text(part));
      if (!text.isEmpty()) {
        prefix = prefix.isEmpty() ? text : prefix + "." + text;
      }
    }
    Limits.requireName(prefix);
    return prefix;
  }

  /** A candidate's name as a feature. In long form the prefix is the whole of it. */
  public String name(int field, String prefix) {
    if (field == pause) {
      return requireNonNull(options.fields().pauseWhen());
    }
    return longForm ? prefix : prefix.isEmpty() ? ownName(field) : prefix + "." + ownName(field);
  }

  /** A candidate's path, from where the features are. */
  private String ownName(int field) {
    String path = paths.get(field);
    return featuresAt.isEmpty() || path.length() == featuresAt.length()
        ? path
        : path.substring(featuresAt.length() + 1);
  }

  /**
   * The features of the records that have a prefix. They have all of --columns, which may also give
   * a path, and none that --exclude covers by its name, its path or an object around it.
   *
   * @param eligible which fields may be features when there is no --columns
   */
  public Selection features(String prefix, IntPredicate eligible) {
    List<String> names = Arrays.stream(candidates).mapToObj(field -> name(field, prefix)).toList();
    Selection named = Selection.of(names, options, j -> eligible.test(candidates[j]));
    int[] fields = new int[named.sources().length];
    for (int j = 0; j < fields.length; j++) {
      int source = named.sources()[j];
      fields[j] =
          source >= 0 ? candidates[source] : longForm ? -1 : index.find(named.names().get(j));
    }
    BitSet excluded = excluded(names);
    return new Selection(named.names(), fields)
        .retain(
            j ->
                fields[j] < 0
                    || (fields[j] != key && fields[j] != time && !excluded.get(fields[j])));
  }

  /** The fields that --exclude covers. A value that is a feature's name covers no path. */
  private BitSet excluded(List<String> names) {
    if (longForm || options.exclude().isEmpty()) {
      return new BitSet(0);
    }
    NameIndex byName = new NameIndex(names);
    List<String> given = options.exclude().stream().filter(name -> byName.find(name) < 0).toList();
    BitSet excluded = NamePatterns.covered(given, paths);
    NamePatterns.covered(given, Arrays.stream(candidates).mapToObj(this::ownName).toList()).stream()
        .forEach(j -> excluded.set(candidates[j]));
    return excluded;
  }

  /** The words for a flag whose field these messages lack. */
  public String lacks(String flag, String field) {
    return "%s %s is not a field of the message; its fields are %s"
        .formatted(flag, Texts.quote(field), Texts.list(paths));
  }
}
