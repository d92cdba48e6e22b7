package dev.spca.helm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.marcnuri.helm.Helm;
import com.marcnuri.helm.LintResult;
import dev.spca.cli.internal.Commands;
import dev.spca.commandline.internal.flags.CommandLines;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.ServiceAccount;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.rbac.Role;
import io.fabric8.kubernetes.api.model.rbac.RoleBinding;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChartTest {
  private static Manifests full;

  @BeforeAll
  static void render() throws IOException {
    full = Manifests.render("full");
  }

  private static List<PodTemplateSpec> pods() {
    return Stream.concat(
            full.jobs().stream().map(job -> job.spec().podTemplate()),
            Stream.of(full.only(Deployment.class).getSpec().getTemplate()))
        .toList();
  }

  /** The library's lint takes no values, so a copy of the chart gets the example's as its own. */
  @ParameterizedTest
  @ValueSource(strings = {"minimal", "full"})
  void theChartPassesAStrictLint(String example, @TempDir Path folder) throws IOException {
    Path copy = folder.resolve("spca");
    try (Stream<Path> files = Files.walk(Manifests.CHART, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : files.toList()) {
        Files.copy(file, copy.resolve(Manifests.CHART.relativize(file)));
      }
    }
    File values = copy.resolve("values.yaml").toFile();
    JsonNode defaults = Manifests.STRICT.readTree(values);
    Manifests.STRICT.writeValue(
        values,
        Manifests.STRICT
            .readerForUpdating(defaults)
            .readValue(new File("examples/" + example + ".yaml")));
    LintResult result = new Helm(copy).lint().strict().call();
    assertThat(result.isFailed()).as("%s", result.getMessages()).isFalse();
  }

  @Test
  void theLeastValuesGiveTheStreamAndTheExporter() throws IOException {
    assertThat(Manifests.render("minimal").all())
        .map(resource -> resource.get("kind").asText())
        .containsExactlyInAnyOrder(
            "FlinkDeployment", "Deployment", "Service", "ServiceAccount", "Role", "RoleBinding");
  }

  @Test
  void eachPartCanBeLeftOut() throws IOException {
    String none =
        "stream: {enabled: false}, exporter: {enabled: false}, serviceAccount: {create: false, name: flink}";
    Manifests manifests = Manifests.render("full", none);
    assertThat(manifests.all())
        .map(resource -> resource.get("kind").asText())
        .containsExactlyInAnyOrder(
            "FlinkDeployment",
            "FlinkDeployment",
            "FlinkDeployment",
            "PodMonitor",
            "PrometheusRule",
            "ConfigMap");
    assertThat(manifests.job("baseline").serviceAccount()).isEqualTo("flink");
  }

  @Test
  void noPodRunsAsRootOrWithoutResources() {
    for (PodTemplateSpec pod : pods()) {
      assertThat(pod.getSpec().getSecurityContext().getRunAsNonRoot()).isTrue();
      Container container = pod.getSpec().getContainers().get(0);
      assertThat(container.getSecurityContext().getAllowPrivilegeEscalation()).isFalse();
      assertThat(container.getSecurityContext().getCapabilities().getDrop()).containsExactly("ALL");
    }
    Container exporter =
        full.only(Deployment.class).getSpec().getTemplate().getSpec().getContainers().get(0);
    assertThat(exporter.getResources().getRequests()).containsKeys("cpu", "memory");
    assertThat(exporter.getResources().getLimits()).containsKey("memory");
    assertThat(full.jobs())
        .flatMap(
            job -> List.of(job.spec().jobManager().resource(), job.spec().taskManager().resource()))
        .allMatch(resource -> resource.cpu() > 0 && !resource.memory().isEmpty());
  }

  @Test
  void everyPodReadsKafkasSettingsFromTheSecret() {
    String flag = "--kafka-config=/etc/spca/kafka/client.properties";
    assertThat(full.jobs()).allMatch(job -> job.spec().job().args().contains(flag));
    assertThat(full.only("Deployment").findValue("args")).map(JsonNode::asText).contains(flag);
    for (PodTemplateSpec pod : pods()) {
      List<VolumeMount> mounts = pod.getSpec().getContainers().get(0).getVolumeMounts();
      List<Volume> volumes = pod.getSpec().getVolumes();
      assertThat(mounts)
          .map(VolumeMount::getName)
          .isEqualTo(volumes.stream().map(Volume::getName).toList());
      assertThat(mounts.get(1).getMountPath()).isEqualTo("/etc/spca/kafka");
      assertThat(volumes.get(1).getSecret().getSecretName()).isEqualTo("spca-kafka");
    }
  }

  @Test
  void onlyTheOnlineJobGetsTheSchemaRegistryAndItsSecret() {
    assertThat(full.jobs())
        .filteredOn(job -> job.spec().job().args().toString().contains("--schema-registry"))
        .singleElement()
        .satisfies(
            job ->
                assertThat(job.spec().job().args())
                    .contains(
                        "stream",
                        "--schema-registry=https://schemas.example.com",
                        "--schema-registry-config=/etc/spca/registry/registry.properties"));
    assertThat(pods())
        .flatMap(pod -> pod.getSpec().getVolumes())
        .filteredOn(volume -> volume.getName().equals("schema-registry"))
        .map(volume -> volume.getSecret().getSecretName())
        .containsExactly("spca-registry");
  }

  @Test
  void theCommandAcceptsTheExportersArguments() {
    Container exporter =
        full.only(Deployment.class).getSpec().getTemplate().getSpec().getContainers().get(0);
    var parsed =
        CommandLines.parse(Commands.commandLine(), exporter.getArgs().toArray(String[]::new))
            .subcommand();
    assertThat(parsed.matchedOptionValue("--max-keys", 0)).isEqualTo(2000);
    assertThat(parsed.matchedOptionValue("--port", 0))
        .isEqualTo(exporter.getPorts().get(0).getContainerPort());
  }

  @Test
  void theExporterTakesTheJobsCredentialsOnlyWhenAsked() throws IOException {
    String values =
        "flink: {env: [{name: REGION, value: north}], envFrom: [{secretRef: {name: cloud}}]}, exporter: {useJobCredentials: true}, schemaRegistry: {existingSecret: ''}";
    Manifests shared = Manifests.render("full", values);
    var pod = shared.only(Deployment.class).getSpec().getTemplate().getSpec();
    var flink = shared.job("stream").podTemplate().getSpec();
    Container exporter = pod.getContainers().get(0);
    Container job = flink.getContainers().get(0);
    assertThat(pod.getServiceAccountName()).isEqualTo(shared.job("stream").serviceAccount());
    assertThat(pod.getVolumes()).isEqualTo(flink.getVolumes());
    assertThat(exporter.getEnv()).hasSize(2).containsAll(job.getEnv());
    assertThat(exporter.getEnvFrom()).isNotEmpty().isEqualTo(job.getEnvFrom());
    assertThat(exporter.getVolumeMounts()).isEqualTo(job.getVolumeMounts());

    var apart = full.only(Deployment.class).getSpec().getTemplate().getSpec();
    assertThat(apart.getServiceAccountName()).isNull();
    assertThat(apart.getVolumes()).map(Volume::getName).doesNotContain("shared");
  }

  @Test
  void prometheusIsToldOfAStreamJobOnlyWhileItShouldRun() throws IOException {
    String ofExporter = "/spec/endpoints/0/metricRelabelings/0/replacement";
    String ofFlink = "/spec/podMetricsEndpoints/0/metricRelabelings/0/replacement";
    assertThat(full.only("ServiceMonitor").at(ofExporter).asText())
        .isEqualTo("plant-spca-stream")
        .isEqualTo(full.only("PodMonitor").at(ofFlink).asText());
    for (String values : List.of("stream: {state: suspended}", "stream: {enabled: false}")) {
      assertThat(
              Manifests.render("full", values)
                  .only("ServiceMonitor")
                  .at(ofExporter)
                  .isMissingNode())
          .isTrue();
    }
  }

  @Test
  void flinksAccountIsBoundToItsRole() {
    RoleBinding binding = full.only(RoleBinding.class);
    assertThat(binding.getRoleRef().getName())
        .isEqualTo(full.only(Role.class).getMetadata().getName());
    assertThat(binding.getSubjects().get(0).getName())
        .isEqualTo(full.only(ServiceAccount.class).getMetadata().getName())
        .isEqualTo(full.job("stream").serviceAccount());
  }

  @Test
  void eachSelectorFindsItsOwnPodsAndAPort() {
    Service service = full.only(Service.class);
    assertThat(pods())
        .filteredOn(
            pod ->
                pod.getMetadata()
                    .getLabels()
                    .entrySet()
                    .containsAll(service.getSpec().getSelector().entrySet()))
        .containsExactly(full.only(Deployment.class).getSpec().getTemplate());

    JsonNode ofService = full.only("ServiceMonitor").get("spec");
    assertThat(full.only("Service").at("/metadata/labels").properties())
        .containsAll(ofService.at("/selector/matchLabels").properties());
    assertThat(ofService.at("/endpoints/0/port").asText())
        .isEqualTo(service.getSpec().getPorts().get(0).getName());

    JsonNode ofPods = full.only("PodMonitor").get("spec");
    for (JsonNode job : full.ofKind("FlinkDeployment")) {
      assertThat(job.at("/spec/podTemplate/metadata/labels"))
          .isEqualTo(ofPods.at("/selector/matchLabels"));
      JsonNode port = job.at("/spec/podTemplate/spec/containers/0/ports/0");
      assertThat(port.get("name")).isEqualTo(ofPods.at("/podMetricsEndpoints/0/port"));
      assertThat(job.at("/spec/flinkConfiguration/metrics.reporter.prometheus.port").textValue())
          .isEqualTo(port.get("containerPort").asText());
    }
  }

  @Test
  void rulesAndDashboardsAreThoseOfTheMonitoringFolder() throws IOException {
    assertThat(full.only("PrometheusRule").get("spec"))
        .isEqualTo(Manifests.STRICT.readTree(new File("../monitoring/prometheus/rules.yml")));
    Map<String, String> dashboards = new HashMap<>();
    try (Stream<Path> files = Files.list(Path.of("../monitoring/grafana/dashboards"))) {
      for (Path file : files.toList()) {
        dashboards.put(file.getFileName().toString(), Files.readString(file).strip());
      }
    }
    Map<String, String> rendered = full.only(ConfigMap.class).getData();
    rendered.replaceAll((name, json) -> json.strip());
    assertThat(rendered).isNotEmpty().isEqualTo(dashboards);
  }

  @Test
  void aDigestWinsOverTheTag() throws IOException {
    String digest = "sha256:" + "ab".repeat(32);
    assertThat(
            Manifests.render("minimal", "image: {tag: old, digest: '" + digest + "'}")
                .job("stream")
                .image())
        .isEqualTo("registry.example.com/spca@" + digest);
  }

  @Test
  void aMisspeltFieldWouldFailTheseTests() {
    ObjectNode job = full.ofKind("FlinkDeployment").get(0).deepCopy();
    job.withObject("/spec/podTemplate/spec/securityContext").put("runAsNoRoot", true);
    assertThatThrownBy(() -> new Manifests(List.of(job)).jobs())
        .hasMessageContaining("runAsNoRoot");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          kafka: {bootstrapServers: ''}                 | bootstrapServers
          image: {repository: ''}                       | repository
          image: {tag: latest}                          | tag
          storage: {url: /tmp/state}                    | url
          storage: {url: 'file:///tmp/state'}           | would be lost
          stream: {paralelism: 2}                       | paralelism
          stream: {upgradeMode: stateless}              | upgradeMode
          stream: {options: {state-dir: /tmp}}          | state-dir
          exporter: {options: {port: 1}}                | port
          podSecurityContext: {runAsUser: 0}            | runAsUser
          batchJobs: {stream: {options: {input: a}}}    | stream
          batchJobs: {a: {options: {'true': a}}}        | true
          batchJobs: {a-name-that-is-too-long-for-the-operator: {options: {input: a}}} | 45 letters
          """)
  void badValuesAreRefusedByName(String values, String message) {
    assertThatThrownBy(() -> Manifests.render("minimal", values)).hasMessageContaining(message);
  }
}
