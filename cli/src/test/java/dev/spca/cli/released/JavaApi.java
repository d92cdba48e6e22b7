package dev.spca.cli.released;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a program can compile and link against, outside the {@code internal} packages. */
final class JavaApi {
  private JavaApi() {}

  static List<String> facts() {
    List<String> facts = new ArrayList<>();
    new ClassFileImporter()
            .withImportOption(
                location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("dev.spca")
            .stream()
            .filter(type -> !type.getPackageName().contains(".internal"))
            .map(JavaClass::reflect)
            .filter(JavaApi::isVisible)
            .forEach(
                type -> describe(type).forEach(fact -> facts.add(type.getName() + " " + fact)));
    return facts.stream()
        .map(fact -> fact.replaceAll("java\\.(lang|util)\\.(?=[A-Z])", ""))
        .toList();
  }

  private static List<String> describe(Class<?> type) {
    List<String> facts = new ArrayList<>();
    facts.add(
        (type.isInterface() ? "is an interface" : "is a class")
            + parameters(type.getTypeParameters()));
    for (Type parent : parents(type).toList()) {
      facts.add("is a " + parent.getTypeName());
    }
    boolean constructible = Stream.of(type.getDeclaredConstructors()).anyMatch(JavaApi::isVisible);
    boolean extensible =
        !Modifier.isFinal(type.getModifiers())
            && !type.isSealed()
            && (type.isInterface() || constructible);
    if (extensible) {
      // One line for all of them, because a further abstract method breaks a user's subclass.
      facts.add(
          "can be extended by implementing "
              + methods(type)
                  .filter(method -> Modifier.isAbstract(method.getModifiers()))
                  .map(JavaApi::signature)
                  .sorted()
                  .toList());
    }
    Stream.of(type.getDeclaredConstructors())
        .filter(JavaApi::isVisible)
        .forEach(constructor -> facts.add(signature(constructor)));
    methods(type).forEach(method -> facts.add(signature(method)));
    Stream.of(type.getFields()).forEach(field -> facts.add(describe(field)));
    return facts;
  }

  private static Stream<Type> parents(Class<?> type) {
    Stream<Type> direct =
        Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()));
    Stream<Type> further =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
            .filter(JavaApi::isOurs)
            .flatMap(JavaApi::parents);
    return Stream.concat(direct, further).filter(parent -> !parent.equals(Object.class));
  }

  /** Inherited ones count, so a method may move up to a parent. Those of Object go unsaid. */
  private static Stream<Method> methods(Class<?> type) {
    return Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods()))
        .distinct()
        .filter(method -> isVisible(method) && isOurs(method.getDeclaringClass()))
        .filter(method -> !List.of("equals", "hashCode", "toString").contains(method.getName()));
  }

  private static String signature(Executable member) {
    String name =
        member instanceof Method method
            ? method.getName() + parameters(method.getTypeParameters())
            : "new";
    return name
        + "("
        + names(member.getGenericParameterTypes())
        + (member.isVarArgs() ? "...)" : ")")
        + (member instanceof Method method
            ? ": " + method.getGenericReturnType().getTypeName()
            : "")
        + modifiers(member, Modifier.STATIC | Modifier.PROTECTED)
        + (member.getExceptionTypes().length == 0
            ? ""
            : " throws " + names(member.getExceptionTypes()));
  }

  /** A constant's value is part of it, since the compiler copies it into a user's program. */
  private static String describe(Field field) {
    String fact =
        field.getName()
            + ": "
            + field.getGenericType().getTypeName()
            + modifiers(field, Modifier.STATIC | Modifier.FINAL);
    boolean constant =
        Modifier.isStatic(field.getModifiers())
            && (field.getType().isPrimitive()
                || field.getType() == String.class
                || field.isEnumConstant());
    try {
      return constant ? fact + " = " + field.get(null) : fact;
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String modifiers(Member member, int shown) {
    String words = Modifier.toString(member.getModifiers() & shown);
    return words.isEmpty() ? "" : ", " + words;
  }

  private static String parameters(TypeVariable<?>[] variables) {
    return Stream.of(variables)
        .map(variable -> "<" + variable + " extends " + names(variable.getBounds()) + ">")
        .collect(Collectors.joining());
  }

  private static String names(Type[] types) {
    return Stream.of(types).map(Type::getTypeName).collect(Collectors.joining(", "));
  }

  private static boolean isOurs(Class<?> type) {
    return type.getName().startsWith("dev.spca.");
  }

  private static boolean isVisible(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && (type.getEnclosingClass() == null || isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic()
        && (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
  }
}
