package dev.spca.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A JobManager and TaskManagers as processes of their own, on loopback. Their class path is what a
 * Flink distribution holds, plus cluster-lib: spca's classes reach them only in the job jar.
 */
final class SessionCluster implements AutoCloseable {
  private static final Pattern IN_FLINK =
      Pattern.compile(
          ".*/(flink-(?!connector-kafka)|commons-(lang3|io|math3|cli|text|compress|collections-)|snakeyaml-engine|slf4j-|kryo|minlog|reflectasm|objenesis|javassist|snappy-java|lz4-java|jsr305|frocksdbjni|async-profiler)[^/]*\\.jar");

  private final Path folder;
  private final int restPort = freePort();
  private final Map<String, Process> processes = new LinkedHashMap<>();
  private final HttpClient http =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  SessionCluster(Path folder) throws IOException {
    this.folder = folder;
    Files.writeString(
        folder.resolve("config.yaml"),
        """
        jobmanager.rpc.address: 127.0.0.1
        jobmanager.rpc.port: %d
        jobmanager.bind-host: 127.0.0.1
        taskmanager.host: 127.0.0.1
        taskmanager.bind-host: 127.0.0.1
        rest.address: 127.0.0.1
        rest.bind-address: 127.0.0.1
        rest.port: %d
        io.tmp.dirs: %s
        web.tmpdir: %<s
        execution.checkpointing.dir: file://%<s/checkpoints
        heartbeat.interval: 1s
        restart-strategy.type: fixed-delay
        restart-strategy.fixed-delay.attempts: 20
        restart-strategy.fixed-delay.delay: 1s
        taskmanager.load-balance.mode: SLOTS
        taskmanager.numberOfTaskSlots: 3
        taskmanager.cpu.cores: 1
        taskmanager.memory.task.heap.size: 512m
        taskmanager.memory.task.off-heap.size: 0m
        taskmanager.memory.framework.heap.size: 128m
        taskmanager.memory.framework.off-heap.size: 128m
        taskmanager.memory.managed.size: 128m
        taskmanager.memory.network.min: 64m
        taskmanager.memory.network.max: 64m
        taskmanager.memory.jvm-metaspace.size: 256m
        taskmanager.memory.jvm-overhead.min: 256m
        taskmanager.memory.jvm-overhead.max: 256m
        """
            .formatted(freePort(), restPort, folder));
    start(
        "jobmanager",
        "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
        "--configDir",
        folder.toString());
  }

  void addTaskManager(String name) throws IOException {
    start(
        name,
        "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
        "--configDir",
        folder.toString(),
        "-Dtaskmanager.resource-id=" + name);
  }

  void awaitTaskManagers(int count) {
    await()
        .atMost(Data.PATIENCE)
        .failFast(
            "the JobManager has ended; its log is in " + folder,
            () -> !processes.get("jobmanager").isAlive())
        .ignoreExceptions()
        .until(() -> get("/overview").path("taskmanagers").asInt() == count);
  }

  /** What {@code flink run --detached spca-job.jar ...} does. Returns the job's id. */
  String submit(String... arguments) throws Exception {
    String name = "client-" + processes.size();
    Stream<String> run =
        Stream.of("run", "--detached", Path.of("target/spca-job.jar").toAbsolutePath().toString());
    Process client =
        start(
            name,
            "org.apache.flink.client.cli.CliFrontend",
            Stream.concat(run, Stream.of(arguments)).toArray(String[]::new));
    assertThat(client.waitFor(Data.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    String said = Files.readString(folder.resolve(name + ".log"));
    Matcher id = Pattern.compile("JobID (\\w{32})").matcher(said);
    assertThat(id.find()).as(said).isTrue();
    return id.group(1);
  }

  /** Kills the TaskManager that runs the first task of the vertex with this word in its name. */
  void killHostOf(String job, String word) throws Exception {
    for (JsonNode vertex : get("/jobs/" + job).path("vertices")) {
      if (vertex.path("name").asText().contains(word)) {
        String host =
            get("/jobs/" + job + "/vertices/" + vertex.path("id").asText())
                .at("/subtasks/0/taskmanager-id")
                .asText();
        processes.get(host).destroyForcibly().waitFor();
        return;
      }
    }
    throw new AssertionError("no vertex is called " + word);
  }

  int checkpoints(String job, String kind) throws Exception {
    return get("/jobs/" + job + "/checkpoints").path("counts").path(kind).asInt();
  }

  void awaitState(String job, String state) throws Exception {
    Set<String> ends = Set.of("FINISHED", "FAILED", "CANCELED");
    String found =
        await()
            .atMost(Data.PATIENCE)
            .until(
                () -> get("/jobs/" + job + "/status").path("status").asText(),
                now -> now.equals(state) || ends.contains(now));
    assertThat(found).as(get("/jobs/" + job + "/exceptions").toString()).isEqualTo(state);
  }

  void cancel(String job) throws Exception {
    http.send(
        request("/jobs/" + job).method("PATCH", HttpRequest.BodyPublishers.noBody()).build(),
        HttpResponse.BodyHandlers.discarding());
    awaitState(job, "CANCELED");
  }

  private JsonNode get(String path) throws Exception {
    return new ObjectMapper()
        .readTree(http.send(request(path).build(), HttpResponse.BodyHandlers.ofString()).body());
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort + path));
  }

  private Process start(String name, String mainClass, String... arguments) throws IOException {
    String classPath =
        Stream.concat(
                Pattern.compile(File.pathSeparator)
                    .splitAsStream(System.getProperty("java.class.path"))
                    .filter(IN_FLINK.asMatchPredicate()),
                Stream.of(Path.of("target/cluster-lib").toAbsolutePath() + File.separator + "*"))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx768m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-cp",
                classPath,
                mainClass));
    command.addAll(List.of(arguments));
    // Each in a folder of its own, so that none can lean on another's relative paths.
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(Files.createDirectory(folder.resolve(name)).toFile());
    builder.environment().put("FLINK_CONF_DIR", folder.toString());
    Process process =
        builder
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start();
    processes.put(name, process);
    return process;
  }

  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    processes.values().forEach(process -> process.destroyForcibly().onExit().join());
  }
}
