package dev.spca.formats.internal.sample;

import static java.util.Objects.requireNonNull;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.NameIndex;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the flags make of one list of names, be they a table's columns or a message's dotted paths:
 * which is the key, which the time, which name a reading, and which are features. A place is
 * negative where its flag is not given, or the list lacks the field.
 */
public final class FieldMapping {
  /** What stands between the values of a key of several fields. */
  public static final String BETWEEN_KEY_PARTS = "/";

  private final List<String> paths;
  private final String elementPath;
  private final String featuresAt;
  private final SampleOptions options;
  private final boolean longForm;
  private final NameIndex index;
  private final int[] keyParts;
  private final int[] timeParts;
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
    keyParts = findParts(keyField, part -> index.find(part) >= 0 ? index.find(part) : find(part));
    timeParts = findParts(flags.time(), this::find);
    pause = find(flags.pauseWhen());
    nameParts = flags.namesFrom().stream().mapToInt(this::find).toArray();
    candidates =
        longForm
            ? IntStream.of(find(flags.valuesFrom())).filter(i -> i >= 0).toArray()
            : Vectors.where(paths.size(), this::isCandidate);
  }

  /** The fields that a flag may name: itself, or else its parts between commas. */
  public static List<String> partsOf(@Nullable String flag) {
    return flag == null
        ? List.of()
        : flag.contains(",")
            ? Stream.concat(Stream.of(flag), Stream.of(flag.split(",", -1))).toList()
            : List.of(flag);
  }

  /** None if a part is missing. */
  private static int[] findParts(@Nullable String flag, ToIntFunction<String> finder) {
    int[] found = partsOf(flag).stream().mapToInt(finder).toArray();
    int[] parts =
        found.length > 1 && found[0] < 0
            ? Arrays.copyOfRange(found, 1, found.length)
            : Arrays.copyOf(found, Math.min(1, found.length));
    return Arrays.stream(parts).allMatch(part -> part >= 0) ? parts : new int[0];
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

  /** The key's field, or the first of several. */
  public int key() {
    return keyParts.length == 0 ? NameIndex.ABSENT : keyParts[0];
  }

  public int[] keyParts() {
    return keyParts;
  }

  /** A record's key; empty if a part of it is. */
  public String keyOf(Cells cells) {
    if (keyParts.length == 1) {
      return Texts.composed(cells.text(keyParts[0]));
    }
    List<String> parts = Arrays.stream(keyParts).mapToObj(cells::text).toList();
    return parts.contains("") ? "" : Texts.composed(String.join(BETWEEN_KEY_PARTS, parts));
  }

  /** The time's field, or the first of several. */
  public int time() {
    return timeParts.length == 0 ? NameIndex.ABSENT : timeParts[0];
  }

  public boolean hasTimeInParts() {
    return timeParts.length > 1;
  }

  /** A record's time as one text, given the text of each field. */
  public String timeOf(IntFunction<String> texts) {
    return timeParts.length == 1
        ? texts.apply(timeParts[0])
        : Times.join(Arrays.stream(timeParts).mapToObj(texts).toList());
  }

  /** The fields that may be features. */
  public int[] candidates() {
    return candidates;
  }

  /** Whether a field is the key, the time or part of a reading's name. */
  public boolean hasRole(int field) {
    return isKeyOrTime(field) || isNamePart(field);
  }

  public boolean isNamePart(int field) {
    return has(nameParts, field);
  }

  private boolean isKeyOrTime(int field) {
    return has(keyParts, field) || has(timeParts, field);
  }

  private static boolean has(int[] parts, int field) {
    for (int part : parts) {
      if (part == field) {
        return true;
      }
    }
    return false;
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
        .retain(j -> fields[j] < 0 || (!isKeyOrTime(fields[j]) && !excluded.get(fields[j])));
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
