package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Builds each public record twice from like arguments. It spoils the arrays and collections that
 * one of them was given, and those that its methods return, and the two must still be equal.
 */
class ImmutableRecordsTest {
  record Leaky(int[][] rows) {
    Leaky {
      rows = rows.clone();
    }

    @Override
    public int[][] rows() {
      return rows.clone();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Leaky that && Arrays.deepEquals(rows, that.rows);
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  private static final List<Class<?>> PUBLIC =
      new ClassFileImporter()
              .withImportOption(
                  location ->
                      !location.contains("/internal/")
                          && !location.contains("test-classes")
                          && !location.contains("-tests.jar"))
              .importPackages("dev.spca.core", "dev.spca.batch", "dev.spca.formats")
              .stream()
              .<Class<?>>map(JavaClass::reflect)
              .filter(type -> Modifier.isPublic(type.getModifiers()))
              .toList();

  private int lastNumber;

  @Test
  void noRecordSharesWhatCouldChangeIt() {
    List<Class<?>> records = PUBLIC.stream().filter(Class::isRecord).toList();

    assertThat(records).hasSizeGreaterThan(25).allMatch(this::isImmutable);
    assertThat(isImmutable(Leaky.class)).isFalse();
  }

  /** Another class cannot be built here, so it may have no accessor of an array at all. */
  @Test
  void onlyRecordsHandOutArrays() {
    assertThat(
            PUBLIC.stream()
                .filter(type -> !type.isRecord())
                .flatMap(ImmutableRecordsTest::accessors))
        .noneMatch(method -> method.getReturnType().isArray());
  }

  private boolean isImmutable(Class<?> type) {
    try {
      lastNumber = 0;
      Object untouched = example(type);
      lastNumber = 0;
      Object[] arguments = arguments(type);
      Object record = build(type, arguments);
      Stream.of(arguments).forEach(ImmutableRecordsTest::spoil);
      for (Method accessor : accessors(type).toList()) {
        spoil(accessor.invoke(record));
      }
      return record.equals(untouched) && record.hashCode() == untouched.hashCode();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot try " + type, e);
    }
  }

  private static Stream<Method> accessors(Class<?> type) {
    return Stream.of(type.getDeclaredMethods())
        .filter(method -> Modifier.isPublic(method.getModifiers()))
        .filter(method -> !Modifier.isStatic(method.getModifiers()))
        .filter(method -> method.getParameterCount() == 0);
  }

  private static void spoil(Object value) {
    try {
      if (value instanceof Optional<?> optional) {
        optional.ifPresent(ImmutableRecordsTest::spoil);
      } else if (value instanceof Collection<?> collection) {
        collection.forEach(ImmutableRecordsTest::spoil);
        collection.clear();
      } else if (value instanceof Map<?, ?> map) {
        spoil(map.values());
      } else if (value instanceof Object[] array) {
        spoil(array[0]);
        array[0] = null;
      } else if (value.getClass().isArray()) {
        Array.setByte(value, 0, (byte) 0);
      }
    } catch (UnsupportedOperationException e) {
      // It cannot be changed, as it should be.
    }
  }

  private Object[] arguments(Class<?> record) throws ReflectiveOperationException {
    List<Object> arguments = new ArrayList<>();
    for (RecordComponent component : record.getRecordComponents()) {
      arguments.add(example(component.getGenericType()));
    }
    return arguments.toArray();
  }

  private static Object build(Class<?> record, Object[] arguments)
      throws ReflectiveOperationException {
    return record
        .getDeclaredConstructor(
            Stream.of(record.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new))
        .newInstance(arguments);
  }

  /** A value that can be changed wherever its type allows, with one element in each container. */
  private Object example(Type type) throws ReflectiveOperationException {
    if (type instanceof ParameterizedType generic) {
      Type[] parameters = generic.getActualTypeArguments();
      Object element = example(parameters[0]);
      if (generic.getRawType() == Map.class) {
        return new HashMap<>(Map.of(element, example(parameters[1])));
      }
      return generic.getRawType() == List.class
          ? new ArrayList<>(List.of(element))
          : Optional.of(element);
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isArray()) {
      Object array = Array.newInstance(plain.getComponentType(), 1);
      Array.set(array, 0, example(plain.getComponentType()));
      return array;
    }
    if (plain.isRecord()) {
      return build(plain, arguments(plain));
    }
    if (plain.isEnum()) {
      return plain.getEnumConstants()[0];
    }
    return switch (plain.getSimpleName()) {
      case "String" -> "name";
      case "boolean" -> true;
      case "byte" -> (byte) 1;
      case "int" -> ++lastNumber;
      case "long" -> 1L;
      case "double", "Double" -> 0.5;
      case "Duration" -> Duration.ofDays(1);
      case "OptionalInt" -> OptionalInt.of(1);
      case "OptionalLong" -> OptionalLong.of(1);
      case "OptionalDouble" -> OptionalDouble.of(1);
      default -> throw new IllegalArgumentException("add an example of " + plain);
    };
  }
}
