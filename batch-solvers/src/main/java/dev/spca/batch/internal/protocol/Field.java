package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A value in a message, with the rule by which it is merged with another site's. */
record Field(Merge.Rule rule, Value value) {
  /** One of the four kinds of value that cross the wire. */
  sealed interface Value {}

  /** A matrix. A vector has one column, and a single number also has one row. */
  record Numbers(Matrix matrix) implements Value {
    static Numbers of(double... values) {
      return new Numbers(new Matrix(values.length, 1, values));
    }
  }

  record Text(String text) implements Value {}

  record Items(List<Value> items) implements Value {}

  record Nested(Message message) implements Value {}

  Field merge(Field later) {
    if (rule == later.rule) {
      if (rule == Merge.Rule.FIRST) {
        return this;
      } else if (value instanceof Numbers a && later.value instanceof Numbers b) {
        Matrix merged =
            rule == Merge.Rule.SUM ? a.matrix.plus(b.matrix) : a.matrix.beside(b.matrix);
        return new Field(rule, new Numbers(merged));
      } else if (rule == Merge.Rule.APPEND
          && value instanceof Items a
          && later.value instanceof Items b) {
        return new Field(
            rule, new Items(Stream.concat(a.items.stream(), b.items.stream()).toList()));
      } else if (rule == Merge.Rule.SUM
          && value instanceof Items a
          && later.value instanceof Items b
          && a.items.size() == b.items.size()) {
        return new Field(
            rule,
            new Items(
                IntStream.range(0, a.items.size())
                    .mapToObj(
                        i ->
                            new Field(rule, a.items.get(i))
                                .merge(new Field(rule, b.items.get(i)))
                                .value)
                    .toList()));
      } else if (value instanceof Nested a && later.value instanceof Nested b) {
        return new Field(rule, new Nested(Message.combine(a.message, b.message)));
      }
    }
    throw new IllegalArgumentException("two replies have a field that cannot be merged");
  }
}
