package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.List;

/** One part of a message. Its kind says how the reduce merges it with another site's. */
sealed interface Field {
  /** Numbers that are added. */
  record Sum(Matrix matrix) implements Field {}

  /** Columns that are put side by side. */
  record Columns(Matrix matrix) implements Field {}

  /** Words, of which the first site's that has any are kept. */
  record Words(List<String> words) implements Field {}

  record Nested(Message message) implements Field {}

  static Field combine(Field left, Field right) {
    if (left instanceof Sum a && right instanceof Sum b) {
      return new Sum(a.matrix().plus(b.matrix()));
    } else if (left instanceof Columns a && right instanceof Columns b) {
      return new Columns(a.matrix().beside(b.matrix()));
    } else if (left instanceof Words a && right instanceof Words) {
      return a.words().isEmpty() ? right : left;
    } else if (left instanceof Nested a && right instanceof Nested b) {
      return new Nested(Message.combine(a.message(), b.message()));
    }
    throw new IllegalArgumentException("two replies hold different kinds of field");
  }
}
