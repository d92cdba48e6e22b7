package dev.spca.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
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
        .layer("kafka")
        .definedBy("dev.spca.kafka..")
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
        .whereLayer("kafka")
        .mayOnlyAccessLayers("core", "formats")
        .whereLayer("monitoring")
        .mayOnlyAccessLayers("core", "formats", "kafka")
        .whereLayer("flink")
        .mayOnlyAccessLayers("core", "batch", "formats", "kafka")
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
        .dependOnClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.bytedeco..")
        .check(PRODUCT);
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
