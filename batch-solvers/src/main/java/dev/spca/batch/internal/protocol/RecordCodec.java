package dev.spca.batch.internal.protocol;

import dev.spca.batch.internal.protocol.Field.Items;
import dev.spca.batch.internal.protocol.Field.Nested;
import dev.spca.batch.internal.protocol.Field.Numbers;
import dev.spca.batch.internal.protocol.Field.Text;
import dev.spca.batch.internal.protocol.Field.Value;
import dev.spca.core.internal.linalg.Matrix;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * Turns a record into a message with a field for each component, and back. The reader's own record
 * decides which classes are made: the wire names none.
 *
 * <p>A component may be a double, int, long (exact up to 2⁵³), boolean, OptionalDouble, String,
 * enum, Matrix, Message, record, or map from names to doubles; or an array or List of these. An
 * Optional component has no field when it is empty.
 */
final class RecordCodec {
  /** A map as it is sent, which keeps its order. */
  record Entries(List<String> names, double[] values) {}

  private record Part(String name, Type type, boolean optional, Merge.Rule rule, Method accessor) {}

  private record Declaration(List<Part> components, Constructor<?> constructor) {}

  private static final ClassValue<Declaration> DECLARATIONS =
      new ClassValue<>() {
        @Override
        protected Declaration computeValue(Class<?> type) {
          RecordComponent[] all = type.getRecordComponents();
          try {
            Constructor<?> constructor =
                type.getDeclaredConstructor(
                    Stream.of(all).map(RecordComponent::getType).toArray(Class<?>[]::new));
            constructor.setAccessible(true);
            return new Declaration(
                Stream.of(all).map(RecordCodec::component).toList(), constructor);
          } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
          }
        }
      };

  private RecordCodec() {}

  private static Part component(RecordComponent declared) {
    Merge merge = declared.getAnnotation(Merge.class);
    boolean optional = declared.getType() == Optional.class;
    Method accessor = declared.getAccessor();
    accessor.setAccessible(true);
    return new Part(
        declared.getName(),
        optional ? element(declared.getGenericType()) : declared.getGenericType(),
        optional,
        merge == null ? Merge.Rule.SUM : merge.value(),
        accessor);
  }

  /** The type of a record's field, without the Optional around it. */
  static Type typeOf(Class<?> record, String field) {
    return DECLARATIONS.get(record).components.stream()
        .filter(each -> each.name.equals(field))
        .findAny()
        .orElseThrow()
        .type;
  }

  static Class<?> raw(Type type) {
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  /** What an array, a List or an Optional holds. */
  static Type element(Type type) {
    return type instanceof ParameterizedType generic
        ? generic.getActualTypeArguments()[0]
        : raw(type).getComponentType();
  }

  static Message encode(Record content) {
    Map<String, Field> fields = new LinkedHashMap<>();
    for (Part component : DECLARATIONS.get(content.getClass()).components) {
      try {
        Object held = component.accessor.invoke(content);
        (held instanceof Optional<?> optional ? optional : Optional.of(held))
            .ifPresent(
                present -> fields.put(component.name, new Field(component.rule, value(present))));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
    return new Message(fields);
  }

  private static Value value(Object held) {
    if (held instanceof Matrix matrix) {
      return new Numbers(matrix);
    } else if (held instanceof Number number) {
      return Numbers.of(number.doubleValue());
    } else if (held instanceof Boolean flag) {
      return Numbers.of(flag ? 1 : 0);
    } else if (held instanceof double[] numbers) {
      return Numbers.of(numbers);
    } else if (held instanceof int[] indices) {
      return Numbers.of(Arrays.stream(indices).asDoubleStream().toArray());
    } else if (held instanceof OptionalDouble optional) {
      return Numbers.of(optional.stream().toArray());
    } else if (held instanceof String text) {
      return new Text(text);
    } else if (held instanceof Enum<?> choice) {
      return new Text(choice.name());
    } else if (held instanceof Object[] array) {
      return value(Arrays.asList(array));
    } else if (held instanceof List<?> list) {
      return new Items(list.stream().map(RecordCodec::value).toList());
    } else if (held instanceof Map<?, ?> map) {
      return value(
          new Entries(
              map.keySet().stream().map(String.class::cast).toList(),
              map.values().stream().mapToDouble(Double.class::cast).toArray()));
    }
    return new Nested(held instanceof Message message ? message : encode((Record) held));
  }

  static <R> R decode(Message message, Class<R> type) {
    Map<String, Field> fields = Version1.withNames(message, type).fields();
    Declaration declaration = DECLARATIONS.get(type);
    List<Object> arguments = new ArrayList<>();
    for (Part component : declaration.components) {
      Optional<Object> held =
          Optional.ofNullable(fields.get(component.name))
              .map(field -> read(field.value(), component.type, component.name));
      arguments.add(
          component.optional
              ? held
              : held.orElseThrow(
                  () ->
                      new IllegalArgumentException("a message lacks the field " + component.name)));
    }
    try {
      return type.cast(declaration.constructor.newInstance(arguments.toArray()));
    } catch (ReflectiveOperationException e) {
      throw e.getCause() instanceof RuntimeException refusal
          ? refusal
          : new IllegalStateException(e);
    }
  }

  private static Object read(Value value, Type type, String field) {
    Class<?> raw = raw(type);
    if (value instanceof Numbers numbers) {
      return raw == Matrix.class ? numbers.matrix() : numbers(numbers.matrix().data(), raw, field);
    } else if (value instanceof Text text && raw == String.class) {
      return text.text();
    } else if (value instanceof Text text && raw.isEnum()) {
      return Stream.of(raw.getEnumConstants())
          .filter(each -> ((Enum<?>) each).name().equals(text.text()))
          .findAny()
          .orElseThrow(() -> mismatch(field, raw));
    } else if (value instanceof Items items
        && (raw == List.class || Object[].class.isAssignableFrom(raw))) {
      List<Object> list =
          items.items().stream().map(item -> read(item, element(type), field)).toList();
      return raw == List.class
          ? list
          : list.toArray((Object[]) Array.newInstance(raw.getComponentType(), 0));
    } else if (value instanceof Nested nested && raw == Map.class) {
      Entries entries = decode(nested.message(), Entries.class);
      if (entries.names.size() == entries.values.length) {
        Map<String, Double> map = new LinkedHashMap<>();
        for (int i = 0; i < entries.values.length; i++) {
          map.put(entries.names.get(i), entries.values[i]);
        }
        return map;
      }
    } else if (value instanceof Nested nested && (raw == Message.class || raw.isRecord())) {
      return raw == Message.class ? nested.message() : decode(nested.message(), raw);
    }
    throw mismatch(field, raw);
  }

  private static Object numbers(double[] values, Class<?> type, String field) {
    boolean single = values.length == 1;
    if (type == double[].class) {
      return values;
    } else if (type == int[].class && Arrays.stream(values).allMatch(x -> x == (int) x)) {
      return Arrays.stream(values).mapToInt(x -> (int) x).toArray();
    } else if (type == OptionalDouble.class && values.length <= 1) {
      return Arrays.stream(values).findFirst();
    } else if (single && (type == double.class || type == Double.class)) {
      return values[0];
    } else if (single && type == long.class && values[0] == (long) values[0]) {
      return (long) values[0];
    } else if (single && type == int.class && values[0] == (int) values[0]) {
      return (int) values[0];
    } else if (single && type == boolean.class) {
      return values[0] != 0;
    }
    throw mismatch(field, type);
  }

  private static IllegalArgumentException mismatch(String field, Class<?> type) {
    return new IllegalArgumentException(
        "the field %s of a message is not of type %s".formatted(field, type.getSimpleName()));
  }
}
