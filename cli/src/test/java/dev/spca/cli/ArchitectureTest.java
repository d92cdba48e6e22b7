package dev.spca.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(
              location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
          .importPackages("dev.spca");

  @Test
  void modulesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("core")
        .definedBy("dev.spca.core..")
        .layer("batch")
        .definedBy("dev.spca.batch..")
        .layer("formats")
        .definedBy("dev.spca.formats..")
        .layer("engine")
        .definedBy("dev.spca.engine..")
        .layer("testkit")
        .definedBy("dev.spca.testkit..")
        .layer("kafka")
        .definedBy("dev.spca.kafka..")
        .layer("commandline")
        .definedBy("dev.spca.commandline..")
        .layer("flink")
        .definedBy("dev.spca.flink..")
        .layer("monitoring")
        .definedBy("dev.spca.monitoring..")
        .layer("cli")
        .definedBy("dev.spca.cli..")
        .whereLayer("core")
        .mayNotAccessAnyLayer()
        .whereLayer("batch")
        .mayOnlyAccessLayers("core")
        .whereLayer("formats")
        .mayOnlyAccessLayers("core")
        .whereLayer("engine")
        .mayOnlyAccessLayers("core", "formats")
        .whereLayer("testkit")
        .mayOnlyAccessLayers("core", "formats", "kafka")
        .whereLayer("kafka")
        .mayOnlyAccessLayers("core", "batch", "formats")
        .whereLayer("monitoring")
        .mayOnlyAccessLayers("core", "formats", "kafka")
        .whereLayer("commandline")
        .mayOnlyAccessLayers("core", "formats", "kafka")
        .whereLayer("flink")
        .mayOnlyAccessLayers("core", "batch", "formats", "engine", "kafka", "commandline")
        .check(PRODUCT);
  }

  /**
   * A module's internal types are its own, but for those that offered-types.txt names. The batch
   * solvers are the other half of the mathematics, so they may use all of core but its online
   * learners.
   */
  @Test
  void aModuleUsesOnlyTheInternalTypesThatAreOfferedToIt() throws IOException {
    Set<String> offered = new TreeSet<>();
    for (String line : Files.readAllLines(Path.of("src/test/resources/offered-types.txt"))) {
      if (!line.isBlank() && !line.startsWith("#")) {
        String[] parts = line.split(": ", 2);
        Stream.of(parts[1].split(" ")).forEach(type -> offered.add(parts[0] + ": " + type));
      }
    }

    Stream<String> used =
        PRODUCT.stream()
            .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
            .flatMap(
                each ->
                    crossing(each.getOriginClass(), each.getTargetClass().getBaseComponentType())
                        .stream());

    assertThat(used.distinct().sorted()).containsExactlyInAnyOrderElementsOf(offered);
  }

  /** Such as "core to engine: Learner", if a class uses an internal one of another module. */
  private static Optional<String> crossing(JavaClass user, JavaClass used) {
    String name = used.getName();
    if (!name.startsWith("dev.spca.")
        || !name.contains(".internal.")
        || module(user).equals(module(used))
        || (module(user).equals("batch") && !name.contains(".online."))) {
      return Optional.empty();
    }
    return Optional.of(
        module(used) + " to " + module(user) + ": " + name.replaceAll(".*\\.|\\$.*", ""));
  }

  private static String module(JavaClass type) {
    return type.getPackageName().split("\\.", -1)[2];
  }

  @Test
  void theEngineKnowsNothingOfFlinkOrKafka() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.spca.engine..", "dev.spca.formats..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.flink..", "org.apache.kafka..")
        .check(PRODUCT);
  }

  @Test
  void theCodeThatBuildsFlinksGraphsKnowsNothingOfFlags() {
    noClasses()
        .that()
        .resideInAPackage("dev.spca.flink.internal..")
        .and()
        .resideOutsideOfPackages(
            "dev.spca.flink.internal.options",
            "dev.spca.flink.internal.rows",
            "dev.spca.flink.internal.sql")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("picocli..", "dev.spca..options", "dev.spca..flags")
        .check(PRODUCT);
  }

  @Test
  void theMathematicsKnowsNothingOfFlinkKafkaOrJson() {
    noClasses()
        .that()
        .resideInAnyPackage("dev.spca.core..", "dev.spca.batch..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.flink..", "org.apache.kafka..", "com.fasterxml..")
        .check(PRODUCT);
  }

  @Test
  void nativeCodeIsCalledFromOnePackage() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.spca.core.internal.linalg")
        .should()
        .accessClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.bytedeco..")
        .check(PRODUCT);
  }

  @Test
  void noPackageIsSplitAcrossModules() {
    Map<String, Set<String>> modules = new TreeMap<>();
    for (JavaClass type : PRODUCT) {
      String source = type.getSource().orElseThrow().getUri().toString();
      modules
          .computeIfAbsent(type.getPackageName(), name -> new TreeSet<>())
          .add(source.substring(0, source.lastIndexOf("dev/spca/")));
    }

    assertThat(modules.values()).isNotEmpty().allSatisfy(found -> assertThat(found).hasSize(1));
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
        .allMatch(found -> found.isAnnotatedWith(NullMarked.class));
  }

  @Test
  void noPublicSignatureShowsAnInternalType() {
    Stream<JavaClass> shown =
        PRODUCT.stream()
            .filter(
                type ->
                    !type.getPackageName().contains(".internal")
                        && type.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC))
            .flatMap(member -> member.getAllInvolvedRawTypes().stream());

    assertThat(shown.map(JavaClass::getName))
        .isNotEmpty()
        .noneMatch(name -> name.startsWith("dev.spca") && name.contains(".internal"));
  }
}
