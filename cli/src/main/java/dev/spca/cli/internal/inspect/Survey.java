package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.message.DecodingReport;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.survey.ColumnNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The values that each field has in the first records. */
final class Survey {
  private static final int MAX_FIELDS = 2_000;
  private static final int MANY_FIELDS = 50;
  private static final double MOST = 0.9;

  /** What a value is. */
  enum Content {
    NUMBER,
    TEXT,
    /** An array of objects. */
    OBJECTS,
    /** An array of numbers. */
    NUMBERS,
    OTHER
  }

  /** One field. It has a text for each record, which is empty where the record has no value. */
  final class SurveyedField {
    private final String path;
    private final Map<Integer, String> texts = new LinkedHashMap<>();
    private final Map<Content, Integer> counts = new EnumMap<>(Content.class);

    private SurveyedField(String path) {
      this.path = path;
    }

    String path() {
      return path;
    }

    /** The last part of the path. */
    String name() {
      return nested ? path.substring(path.lastIndexOf('.') + 1) : path;
    }

    String text(int record) {
      return texts.getOrDefault(record, "");
    }

    /** Those that are not empty, in order. */
    Collection<String> texts() {
      return texts.values();
    }

    int distinct() {
      return new HashSet<>(texts.values()).size();
    }

    boolean holds(Content content) {
      return 2 * counts.getOrDefault(content, 0) > texts.size();
    }

    boolean isWhole() {
      return holds(Content.NUMBER) && texts().stream().allMatch(text -> text.matches("-?\\d+"));
    }

    boolean isInMostRecords() {
      return texts.size() >= MOST * size();
    }

    boolean repeats() {
      return 2 * distinct() <= texts.size();
    }

    boolean isNamed(ColumnNames use) {
      return use.matches(name());
    }

    /** Whether it lies below a path; everything lies below none. */
    boolean isWithin(@Nullable String parent) {
      return parent == null || path.regionMatches(true, 0, parent + ".", 0, parent.length() + 1);
    }
  }

  private final Map<String, SurveyedField> fields = new LinkedHashMap<>();
  private final List<String> keys = new ArrayList<>();
  private final List<Long> times = new ArrayList<>();
  private final boolean nested;
  private final Set<DecodingReport.Shape> shapes = EnumSet.noneOf(DecodingReport.Shape.class);

  /** For messages, whose fields may be {@code nested}, or for a table. */
  Survey(boolean nested) {
    this.nested = nested;
  }

  /** Begins a record, with the key and the time that it has without a flag. */
  void addRecord(Parsed read) {
    keys.add(read.key());
    times.add(
        RawSample.partsOf(read).stream()
            .map(RawSample.Part::time)
            .findFirst()
            .orElse(Sample.NO_TIME));
  }

  /** Adds a value to the latest record. */
  void add(String path, Content content, String text) {
    if (!text.isEmpty() && (fields.size() < MAX_FIELDS || fields.containsKey(path))) {
      SurveyedField field = fields.computeIfAbsent(path, SurveyedField::new);
      if (field.texts.putIfAbsent(size() - 1, text) == null) {
        field.counts.merge(content, 1, Integer::sum);
      }
    }
  }

  /** Puts one field of text in the place of several, under their names between commas. */
  SurveyedField join(List<SurveyedField> parts, Function<List<String>, String> joiner) {
    SurveyedField joined =
        new SurveyedField(parts.stream().map(SurveyedField::path).collect(Collectors.joining(",")));
    for (int i = 0; i < size(); i++) {
      int record = i;
      joined.texts.put(
          record, joiner.apply(parts.stream().map(part -> part.text(record)).toList()));
    }
    joined.counts.put(Content.TEXT, size());
    fields.values().removeAll(parts);
    fields.put(joined.path, joined);
    return joined;
  }

  /** Whether most names have one or two letters, so that {@code id} may be short for anything. */
  boolean hasTerseNames() {
    return fields.size() > 8
        && 2 * fields().filter(field -> field.path.matches("\\p{L}{1,2}")).count() > fields.size();
  }

  void saw(Set<DecodingReport.Shape> found) {
    shapes.addAll(found);
  }

  boolean has(DecodingReport.Shape shape) {
    return shapes.contains(shape);
  }

  boolean isOfMessages() {
    return nested;
  }

  /**
   * Whether a record has few of very many names, such as words. Those may be any word, even "id".
   */
  boolean isSparse() {
    return fields.size() >= MANY_FIELDS
        && 4 * fields().mapToLong(field -> field.texts.size()).sum()
            < (long) fields.size() * size();
  }

  int size() {
    return keys.size();
  }

  String keyOf(int record) {
    return keys.get(record);
  }

  long timeOf(int record) {
    return times.get(record);
  }

  Stream<SurveyedField> fields() {
    return fields.values().stream();
  }

  /** The field that a flag names, by its whole path or from where the features are. */
  Optional<SurveyedField> find(@Nullable String name, @Nullable String featuresAt) {
    if (name == null) {
      return Optional.empty();
    }
    return (featuresAt == null ? Stream.of(name) : Stream.of(featuresAt + "." + name, name))
        .flatMap(path -> fields().filter(field -> field.path.equalsIgnoreCase(path)))
        .findFirst();
  }
}
