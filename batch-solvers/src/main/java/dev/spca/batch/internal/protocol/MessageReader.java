package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

/** Reads a message's fields in the order in which {@link MessageWriter} wrote them. */
public final class MessageReader {
  private final Iterator<Field> fields;

  MessageReader(List<Field> fields) {
    this.fields = fields.iterator();
  }

  /** Whether fields are left, which a message of an earlier release may lack. */
  public boolean hasMore() {
    return fields.hasNext();
  }

  public Matrix matrix() {
    return next(Field.Sum.class).matrix();
  }

  public double[] numbers() {
    return matrix().data();
  }

  public double number() {
    return numbers()[0];
  }

  public OptionalDouble optional() {
    return Arrays.stream(numbers()).findFirst();
  }

  public long count() {
    return (long) number();
  }

  public int integer() {
    return Math.toIntExact(count());
  }

  public boolean flag() {
    return count() != 0;
  }

  public int[] indices() {
    return Arrays.stream(numbers()).mapToInt(value -> (int) value).toArray();
  }

  public Matrix columns() {
    return next(Field.Columns.class).matrix();
  }

  public List<String> words() {
    return next(Field.Words.class).words();
  }

  public String word() {
    return words().get(0);
  }

  public <E extends Enum<E>> E choice(Class<E> type) {
    return Enum.valueOf(type, word());
  }

  public Message message() {
    return next(Field.Nested.class).message();
  }

  public <T> List<T> list(Function<MessageReader, T> element) {
    List<T> elements = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      elements.add(element.apply(this));
    }
    return elements;
  }

  private <F extends Field> F next(Class<F> kind) {
    Field field = fields.hasNext() ? fields.next() : null;
    if (field == null || !kind.isInstance(field)) {
      throw new IllegalStateException(
          "expected a field of kind %s, found %s"
              .formatted(
                  kind.getSimpleName(),
                  field == null ? "the end" : field.getClass().getSimpleName()));
    }
    return kind.cast(field);
  }
}
