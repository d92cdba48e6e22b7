package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiConsumer;

/** Writes a message field by field. The reduce adds numbers, unless a method says otherwise. */
public final class MessageWriter {
  private final List<Field> fields = new ArrayList<>();

  MessageWriter() {}

  public MessageWriter matrix(Matrix matrix) {
    return add(new Field.Sum(matrix));
  }

  public MessageWriter numbers(double... values) {
    return matrix(new Matrix(values.length, 1, values));
  }

  public MessageWriter number(double value) {
    return numbers(value);
  }

  public MessageWriter optional(OptionalDouble value) {
    return numbers(value.stream().toArray());
  }

  /** A whole number, exact up to 2⁵³. */
  public MessageWriter count(long value) {
    return number((double) value);
  }

  public MessageWriter flag(boolean value) {
    return count(value ? 1 : 0);
  }

  public MessageWriter indices(int[] values) {
    return numbers(Arrays.stream(values).asDoubleStream().toArray());
  }

  /** Columns that the reduce puts side by side, in the order of the sites. */
  public MessageWriter columns(Matrix matrix) {
    return add(new Field.Columns(matrix));
  }

  /** Words, of which the reduce keeps the first site's that has any. */
  public MessageWriter words(List<String> words) {
    return add(new Field.Words(List.copyOf(words)));
  }

  public MessageWriter word(String word) {
    return words(List.of(word));
  }

  public MessageWriter choice(Enum<?> choice) {
    return word(choice.name());
  }

  public MessageWriter message(Message message) {
    return add(new Field.Nested(message));
  }

  /** A list, each element as {@code element} writes it. */
  public <T> MessageWriter list(List<T> elements, BiConsumer<T, MessageWriter> element) {
    count(elements.size());
    elements.forEach(each -> element.accept(each, this));
    return this;
  }

  public Message finish() {
    return new Message(fields);
  }

  private MessageWriter add(Field field) {
    fields.add(field);
    return this;
  }
}
