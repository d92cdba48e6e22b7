package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveIT {
  @TempDir Path folder;

  @Test
  void theArchiveRunsTheDemoFromAnywhere() throws Exception {
    String name = "spca-" + System.getProperty("spca.version");
    Path place = Files.createDirectory(folder.resolve("some where"));
    Process tar =
        new ProcessBuilder(
                "tar",
                "-xzf",
                Path.of("target", name + ".tar.gz").toAbsolutePath().toString(),
                "-C",
                place.toString())
            .start();
    assertThat(tar.waitFor()).isZero();
    Path launcher = place.resolve(name + "/bin/spca");
    assertThat(launcher).isExecutable();
    assertThat(place.resolve(name + "/monitoring/prometheus/rules.yml")).isRegularFile();
    assertThat(place.resolve(name + "/formats/src/main/resources/dev/spca/formats/schema"))
        .isNotEmptyDirectory();

    try (Launched demo =
        Launched.from(Files.createSymbolicLink(folder.resolve("link"), launcher), folder, "demo")) {
      demo.assertExits(0);

      assertThat(demo.stdout())
          .containsPattern("3250  pump-2   1\\.\\d\\d")
          .containsPattern("6000  pump-2   0\\.0\\d .*vibration-x")
          .containsPattern("ALARM pump-3 row 6,001: .* oil-temp")
          .containsPattern("INCIDENT pump-3 opens at row 6,00\\d: .*; oil-temp")
          .containsPattern("INCIDENT pump-3 closes after row 6,0\\d\\d, recovered");
      assertThat(folder.resolve("spca-report.html")).content().contains("pump-3");
    }
  }
}
