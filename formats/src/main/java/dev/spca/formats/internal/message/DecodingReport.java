package dev.spca.formats.internal.message;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a parser has seen of its messages, to tell the user. It never changes how one is read. */
public final class DecodingReport {
  private static final int MAX_NOTICES = 30;
  private static final int MAX_FIELDS = 1_000;

  /** A trait of the messages. Several may apply, such as Avro and change events. */
  public enum Shape {
    JSON_OBJECT,
    JSON_ARRAY,
    ARRAY_OF_OBJECTS,
    CSV_LINE,
    PACKED_DOUBLES,
    LINE_PROTOCOL,
    CONNECT_WRAPPER,
    CHANGE_EVENT,
    AVRO,
    FRAMED_JSON,
    SPARSE_VECTOR,
    PROTOBUF,
    OTLP
  }

  /** A name that a flag gives. */
  public record Wanted(String flag, String name) {}

  /**
   * Something to tell the user once.
   *
   * @param kind as in {@link NoticeRecord}
   * @param subject the same for two remarks that differ only in their example
   */
  public record Remark(String kind, String subject, String message) {}

  private final Set<Shape> shapes = EnumSet.noneOf(Shape.class);
  private final Set<String> paths = new LinkedHashSet<>();

  private final LeftOutFields leftOut = new LeftOutFields();
  private final Set<Wanted> unseen = new LinkedHashSet<>();
  private final Set<String> told = new HashSet<>();

  private final List<Remark> untold = new ArrayList<>();
  private @Nullable String lastMeasurement;

  DecodingReport(SampleOptions options) {
    options.columns().forEach(name -> unseen.add(new Wanted("--columns", name)));
    options.patterns().forEach(name -> unseen.add(new Wanted("--columns", name)));
    options.fields().counters().forEach(name -> unseen.add(new Wanted("--counters", name)));
    options.exclude().forEach(name -> unseen.add(new Wanted("--exclude", name)));
    options.fields().namesFrom().forEach(name -> unseen.add(new Wanted("--names-from", name)));
  }

  public Set<Shape> shapes() {
    return Collections.unmodifiableSet(shapes);
  }

  /** The dotted paths of the first thousand fields, in the order in which they appeared. */
  public List<String> paths() {
    return List.copyOf(paths);
  }

  public LeftOutFields leftOut() {
    return leftOut;
  }

  /** The names in flags that no message has had. */
  public List<Wanted> unseen() {
    return List.copyOf(unseen);
  }

  /** What has not been told yet. */
  public List<Remark> takeRemarks() {
    leftOut.takeRemark().ifPresent(words -> remark(NoticeRecord.FIELDS_LEFT_OUT, words, words));
    if (untold.isEmpty()) {
      return List.of();
    }
    List<Remark> taken = List.copyOf(untold);
    untold.clear();
    return taken;
  }

  /** Remarks on the names that have not appeared in these messages. */
  public void remarkOnUnseen(String messages) {
    Map<String, List<String>> byFlag = new LinkedHashMap<>();
    unseen.forEach(
        name -> byFlag.computeIfAbsent(name.flag, f -> new ArrayList<>()).add(name.name));
    byFlag.forEach(
        (flag, names) ->
            untold.add(
                new Remark(
                    NoticeRecord.NAME_NOT_FOUND,
                    flag,
                    "%s names %s, which did not appear in %s; the fields are %s"
                        .formatted(flag, Texts.list(names), messages, Texts.list(paths())))));
  }

  void saw(Shape shape) {
    shapes.add(shape);
  }

  void sawPaths(List<String> found) {
    found.stream().limit(MAX_FIELDS - paths.size()).forEach(paths::add);
  }

  /** Notes the fields and the features of a new kind of message. */
  void saw(FieldMapping mapping, List<String> candidates, Selection features) {

    unseen.removeIf(
        wanted ->
            switch (wanted.flag) {
              case "--names-from" -> mapping.find(wanted.name) >= 0;
              case "--exclude" ->
                  Stream.concat(candidates.stream(), mapping.paths().stream())
                      .anyMatch(name -> NamePatterns.covers(wanted.name, name));
              default ->
                  Stream.concat(candidates.stream(), features.present().names().stream())
                          .anyMatch(name -> NamePatterns.matches(wanted.name, name))
                      || mapping.find(wanted.name) >= 0;
            });
  }

  /** Suggests a flag if a line's measurement is not that of the line before. */
  void sawMeasurement(String measurement) {
    if (lastMeasurement != null && !lastMeasurement.equals(measurement)) {
      suggest(
          "--names-from",
          "the lines are of several measurements, such as %s and %s; to make one row of them, give --names-from measurement and --every"
              .formatted(Texts.quote(lastMeasurement), Texts.quote(measurement)));
    }
    lastMeasurement = measurement;
  }

  /** Values without names take those of --columns. */
  void sawPositions() {
    unseen.clear();
  }

  void suggest(String flag, String message) {
    remark(NoticeRecord.FLAG_SUGGESTED, flag, message);
  }

  void leftOut(String subject, String message) {
    remark(NoticeRecord.FIELDS_LEFT_OUT, subject, message);
  }

  private void remark(String kind, String subject, String message) {
    if (told.size() < MAX_NOTICES && told.add(subject)) {
      untold.add(new Remark(kind, subject, message));
    }
  }
}
