package dev.spca.formats.internal.message;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a parser has found out about its messages, and what of that the user is yet to be told. */
public final class Findings {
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
    FRAMED_JSON
  }

  /**
   * A field that is no feature.
   *
   * @param name the name that it would have as one
   * @param path its place in the message
   * @param excluded whether --exclude or --columns is the reason, rather than what it holds
   */
  public record LeftOut(
      String name, String path, Fields.Kind kind, String example, boolean excluded) {}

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
  private final Map<String, LeftOut> leftOut = new LinkedHashMap<>();
  private final Set<Wanted> unseen = new LinkedHashSet<>();
  private final Set<String> told = new HashSet<>();
  private final List<LeftOut> untoldFields = new ArrayList<>();
  private final List<Remark> untold = new ArrayList<>();

  Findings(SampleOptions options) {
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

  /** The first thousand fields that were left out. */
  public List<LeftOut> leftOut() {
    return List.copyOf(leftOut.values());
  }

  /** The names in flags that no message has had. */
  public List<Wanted> unseen() {
    return List.copyOf(unseen);
  }

  /** What has not been told yet. */
  public List<Remark> takeRemarks() {
    if (!untoldFields.isEmpty()) {
      remarkOnFields();
    }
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

  void sawName(String flag, String name) {
    unseen.remove(new Wanted(flag, name));
  }

  /** Values without names take those of --columns. */
  void sawPositions() {
    unseen.clear();
  }

  void leftOut(LeftOut field) {
    if (leftOut.size() < MAX_FIELDS
        && leftOut.putIfAbsent(field.name, field) == null
        && !field.excluded
        && field.kind != Fields.Kind.LABEL) {
      untoldFields.add(field);
    }
  }

  /** Forgets what was left out, because that is about to be decided anew. */
  void forgetLeftOut() {
    leftOut.clear();
    untoldFields.clear();
  }

  void suggest(String flag, String message) {
    remark(NoticeRecord.FLAG_SUGGESTED, flag, message);
  }

  private void remark(String kind, String subject, String message) {
    if (told.size() < MAX_NOTICES && told.add(subject)) {
      untold.add(new Remark(kind, subject, message));
    }
  }

  private void remarkOnFields() {
    String names = Texts.list(untoldFields.stream().map(LeftOut::name).toList());
    String message =
        (untoldFields.size() == 1
                ? "left out the field %s, which holds text such as %s"
                : "left out the fields %s, which hold text such as %s")
            .formatted(names, Texts.quote(untoldFields.get(0).example));
    if (untoldFields.stream().anyMatch(field -> field.kind == Fields.Kind.BOOLEAN)) {
      message += "; a boolean is read as 0 or 1 if --columns names it";
    }
    if (untoldFields.stream().anyMatch(field -> field.kind == Fields.Kind.ARRAY)) {
      message += "; an array is read if --features-at names it";
    }
    untoldFields.clear();
    remark(NoticeRecord.FIELDS_LEFT_OUT, names, message);
  }
}
