package dev.spca.formats.internal.input;

import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The fields that were no features, kept so that the user is told of each once. */
public final class LeftOutFields {
  private static final int MAX_FIELDS = 1_000;
  private static final int MAX_REMARKS = 30;

  /**
   * A field that is no feature.
   *
   * @param name the name that it would have as one
   * @param path its place in the message
   * @param excluded whether --exclude or --columns is the reason, rather than what it holds
   */
  public record Field(String name, String path, CellKind kind, String example, boolean excluded) {}

  private final Map<String, Field> fields = new LinkedHashMap<>();
  private final List<Field> untold = new ArrayList<>();
  private int remarks;

  public void add(Field field) {
    if (fields.size() < MAX_FIELDS
        && fields.putIfAbsent(field.name, field) == null
        && !field.excluded
        && field.kind != CellKind.LABEL) {
      untold.add(field);
    }
  }

  /** The first thousand. */
  public List<Field> all() {
    return List.copyOf(fields.values());
  }

  /** Words for the fields of text that have not been told of yet, if there are any. */
  public Optional<String> takeRemark() {
    if (untold.isEmpty() || remarks == MAX_REMARKS) {
      return Optional.empty();
    }
    String message =
        (untold.size() == 1
                ? "left out the field %s, which holds text such as %s"
                : "left out the fields %s, which hold text such as %s")
            .formatted(
                Texts.list(untold.stream().map(Field::name).toList()),
                Texts.quote(untold.get(0).example));
    if (untold.stream().anyMatch(field -> field.kind == CellKind.BOOLEAN)) {
      message += "; a boolean is read as 0 or 1 if --columns names it";
    }
    if (untold.stream().anyMatch(field -> field.kind == CellKind.ARRAY)) {
      message += "; an array is read if --features-at names it";
    }
    untold.clear();
    remarks++;
    return Optional.of(message);
  }
}
