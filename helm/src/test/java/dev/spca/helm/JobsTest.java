package dev.spca.helm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.JobMain;
import java.io.IOException;
import java.lang.reflect.Field;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.HighAvailabilityOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.clusterframework.TaskExecutorProcessUtils;
import org.apache.flink.runtime.jobmanager.HighAvailabilityMode;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The FlinkDeployments, held against the real argument parser and Flink's own options. */
class JobsTest {
  private static void parse(FlinkDeployment.Spec spec) {
    JobMain.parse(spec.job().args().toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({"minimal,1", "full,4"})
  void theJobJarAcceptsEveryJobsArguments(String example, int jobs) throws IOException {
    assertThat(Manifests.render(example).jobs())
        .hasSize(jobs)
        .allSatisfy(
            job -> {
              assertThat(job.spec().job().entryClass()).isEqualTo(JobMain.class.getName());
              parse(job.spec());
            });
  }

  @Test
  void eachBatchJobPublishesUnderAKeyOfItsOwn() throws IOException {
    Manifests manifests = Manifests.render("full", "batchJobs: {quality: {options: {name: lab}}}");
    assertThat(manifests.job("baseline").job().args()).contains("--name=baseline");
    assertThat(manifests.job("quality").job().args())
        .contains("--name=lab")
        .doesNotContain("--name=quality");
  }

  @Test
  void aCentreIsToldItsSitesNamesAndNoPath() throws IOException {
    assertThat(Manifests.render("full").job("study").job().args())
        .contains(
            "--name=study", "--remote-sites=north", "--remote-sites=south", "--topic-prefix=plant")
        .noneMatch(argument -> argument.startsWith("--input"));
  }

  @Test
  void aMisspeltOptionReachesTheParserAndIsRefused() throws IOException {
    FlinkDeployment.Spec spec =
        Manifests.render("minimal", "stream: {options: {componants: 2}}").job("stream");
    assertThatThrownBy(() -> parse(spec))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("componants");
  }

  @Test
  void optionsKeepTheirTextAndNumbers() throws IOException {
    String options =
        """
        stream: {options: {emit-every: 20000000, lambda: 0, no-center: false, standardize: true,
          half-life: null, exclude: ['a: "b" #é', '{{ .Values }}']}}""";
    FlinkDeployment.Spec spec = Manifests.render("minimal", options).job("stream");
    assertThat(spec.job().args())
        .containsExactly(
            "stream",
            "--bootstrap-servers=kafka.example.com:9092",
            "--topic-prefix=spca",
            "--emit-every=20000000",
            "--exclude=a: \"b\" #é",
            "--exclude={{ .Values }}",
            "--lambda=0",
            "--standardize");
    parse(spec);
  }

  @Test
  void settingsByPatternReachTheJobAndAMistakeInThemIsRefused() throws IOException {
    String keys = "stream: {keys: [{match: 'pump-*', components: %d}]}";
    FlinkDeployment.Spec spec = Manifests.render("minimal", keys.formatted(3)).job("stream");
    FlinkDeployment.Spec wrong = Manifests.render("minimal", keys.formatted(0)).job("stream");

    assertThat(spec.job().args()).contains("--keys=[{\"components\":3,\"match\":\"pump-*\"}]");
    parse(spec);
    assertThatThrownBy(() -> parse(wrong)).hasMessageContainingAll("in keys", "--components");
  }

  @Test
  void theStreamIsUpgradedBySavepointAndSurvivesItsJobManager() throws IOException {
    FlinkDeployment.Spec spec = Manifests.render("minimal").job("stream");
    Configuration flink = Configuration.fromMap(spec.flinkConfiguration());
    String folder = "s3://example-bucket/spca/data/plant-spca-stream/";
    assertThat(spec.job().upgradeMode()).isEqualTo("savepoint");
    assertThat(HighAvailabilityMode.fromConfig(flink)).isEqualTo(HighAvailabilityMode.KUBERNETES);
    assertThat(flink.get(HighAvailabilityOptions.HA_STORAGE_PATH)).isEqualTo(folder + "ha");
    assertThat(flink.get(CheckpointingOptions.CHECKPOINTS_DIRECTORY))
        .isEqualTo(folder + "checkpoints");
    assertThat(flink.get(CheckpointingOptions.SAVEPOINT_DIRECTORY))
        .isEqualTo(folder + "savepoints");
  }

  @Test
  void theOperatorsControlsPassThrough() throws IOException {
    String controls =
        "stream: {state: suspended, initialSavepointPath: 's3://b/s', savepointRedeployNonce: 20260101, savepointTriggerNonce: 2, restartNonce: 3}";
    Manifests manifests = Manifests.render("full", controls);
    FlinkDeployment.Job job = manifests.job("stream").job();
    assertThat(List.of(job.state(), job.initialSavepointPath()))
        .containsExactly("suspended", "s3://b/s");
    assertThat(List.of(job.savepointRedeployNonce(), job.savepointTriggerNonce()))
        .containsExactly(20260101L, 2L);
    assertThat(manifests.job("stream").restartNonce()).isEqualTo(3);
    assertThat(job.args()).contains("--on-lost-rows=continue");
    assertThat(manifests.job("baseline").restartNonce()).isEqualTo(1);
    assertThat(manifests.job("baseline").job().upgradeMode()).isEqualTo("stateless");
    assertThat(manifests.job("stream").flinkConfiguration())
        .containsEntry("execution.checkpointing.interval", "10 s");
  }

  @ParameterizedTest
  @ValueSource(strings = {"minimal", "full"})
  void flinkKnowsEverySettingAndCanShareOutTheMemory(String example) throws Exception {
    FlinkDeployment.Spec spec = Manifests.render(example).job("stream");
    Configuration flink = Configuration.fromMap(spec.flinkConfiguration());
    Set<String> understood = new HashSet<>();
    for (Class<?> options :
        List.of(
            CheckpointingOptions.class,
            CoreOptions.class,
            HighAvailabilityOptions.class,
            StateBackendOptions.class,
            TaskManagerOptions.class)) {
      for (Field field : options.getFields()) {
        if (field.get(null) instanceof ConfigOption<?> option
            && flink.getOptional(option).isPresent()) {
          understood.add(option.key());
        }
      }
    }
    assertThat(flink.keySet())
        .filteredOn(key -> !key.startsWith("metrics.reporter."))
        .isSubsetOf(understood);

    flink.set(
        TaskManagerOptions.TOTAL_PROCESS_MEMORY,
        MemorySize.parse(spec.taskManager().resource().memory()));
    var memory = TaskExecutorProcessUtils.processSpecFromConfig(flink);
    assertThat(memory.getTaskHeapSize().getMebiBytes()).isGreaterThan(1000);
    assertThat(memory.getManagedMemorySize().getBytes() > 0)
        .isEqualTo(flink.get(StateBackendOptions.STATE_BACKEND).equals("rocksdb"));
  }

  @Test
  void theChartTheImageAndTheBuildAgree() throws IOException {
    FlinkDeployment.Spec spec = Manifests.render("minimal").job("stream");
    String flink = EnvironmentInformation.getVersion();
    String version = System.getProperty("spca.version");
    assertThat(spec.image()).isEqualTo("registry.example.com/spca:" + version);
    assertThat(spec.flinkVersion()).isEqualTo(flink.replaceFirst("(\\d+)\\.(\\d+).*", "v$1_$2"));
    assertThat(Files.readString(Path.of("Dockerfile")))
        .contains(
            "FLINK_IMAGE=flink:" + flink + "-",
            "libgomp1",
            "cli/target/spca-" + version + ".tar.gz",
            "spca-job.jar " + URI.create(spec.job().jarURI()).getPath(),
            "USER " + spec.podTemplate().getSpec().getSecurityContext().getRunAsUser());
  }
}
