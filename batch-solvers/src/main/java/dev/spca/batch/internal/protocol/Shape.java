package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What one field of a message holds, without its values.
 *
 * @param field its name, after those of the fields around it, with dots between
 * @param rows of its matrix, or the number of its texts
 */
public record Shape(String field, Content content, int rows, int columns) {
  public enum Content {
    FINITE_NUMBERS,
    /** At least one is NaN or infinite. */
    OTHER_NUMBERS,
    TEXTS
  }

  static List<Shape> allOf(Message message) {
    List<Shape> shapes = new ArrayList<>();
    message.fields().forEach((name, field) -> add(name, field.value(), shapes));
    return shapes;
  }

  private static void add(String name, Field.Value value, List<Shape> shapes) {
    if (value instanceof Field.Numbers numbers) {
      Matrix matrix = numbers.matrix();
      boolean finite = Arrays.stream(matrix.data()).allMatch(Double::isFinite);
      Content content = finite ? Content.FINITE_NUMBERS : Content.OTHER_NUMBERS;
      shapes.add(new Shape(name, content, matrix.rows(), matrix.columns()));
    } else if (value instanceof Field.Nested nested) {
      nested
          .message()
          .fields()
          .forEach((inner, field) -> add(name + "." + inner, field.value(), shapes));
    } else if (!(value instanceof Field.Items list)) {
      shapes.add(new Shape(name, Content.TEXTS, 1, 1));
    } else if (list.items().stream().allMatch(Field.Text.class::isInstance)) {
      shapes.add(new Shape(name, Content.TEXTS, list.items().size(), 1));
    } else {
      list.items().forEach(item -> add(name, item, shapes));
    }
  }
}
