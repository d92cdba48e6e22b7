package dev.spca.testkit.internal.cluster;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spca.testkit.internal.broker.ReservedPort;
import java.io.File;
import java.io.IOException;
import java.net.ConnectException;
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
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A JobManager and TaskManagers as processes of their own, on loopback. Their class path is what a
 * Flink distribution holds, plus cluster-lib: spca's classes reach them only in the job jar.
 */
public final class SessionCluster implements AutoCloseable {
  private static final Pattern IN_FLINK =
      Pattern.compile(
          "(.*\\.)?(flink-(?!connector-kafka)|commons-(lang3|io|math3|cli|text|compress|collections-)|snakeyaml-engine|slf4j-|kryo|minlog|reflectasm|objenesis|javassist|snappy-java|lz4-java|jsr305|frocksdbjni|async-profiler).*\\.jar");

  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path folder;
  private final Path jobJar;
  private final String classPath;
  private final Process jobManager;
  private final ReservedPort rpcPort = new ReservedPort();
  private final ReservedPort restPort = new ReservedPort();
  private final Map<String, Process> processes = new LinkedHashMap<>();
  private final HttpClient http =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  /**
   * Starts the JobManager. Each process writes its log into the folder.
   *
   * @param build the folder that holds spca-job.jar and cluster-lib
   * @param jars jars among which are Flink's; a name may begin with its group
   */
  public SessionCluster(Path folder, Path build, List<Path> jars) throws IOException {
    this.folder = folder;
    jobJar = build.resolve("spca-job.jar").toAbsolutePath();
    classPath =
        Stream.concat(
                jars.stream()
                    .filter(jar -> IN_FLINK.matcher(jar.getFileName().toString()).matches()),
                Stream.of(build.resolve("cluster-lib").resolve("*")))
            .map(path -> path.toAbsolutePath().toString())
            .collect(Collectors.joining(File.pathSeparator));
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
        restart-strategy.fixed-delay.attempts: 1000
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
            .formatted(rpcPort.number(), restPort.number(), folder));
    jobManager =
        start(
            "jobmanager",
            "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint",
            "--configDir",
            folder.toString());
  }

  public void addTaskManager() throws IOException {
    String name = "taskmanager-" + processes.size();
    start(
        name,
        "org.apache.flink.runtime.taskexecutor.TaskManagerRunner",
        "--configDir",
        folder.toString(),
        "-Dtaskmanager.resource-id=" + name);
  }

  public void awaitTaskManagers(int count) throws Exception {
    Wait.until(
        count + " TaskManagers",
        () -> {
          if (!jobManager.isAlive()) {
            throw new IllegalStateException("the JobManager has ended; its log is in " + folder);
          }
          try {
            return get("/overview").path("taskmanagers").asInt() == count;
          } catch (ConnectException notListeningYet) {
            return false;
          }
        });
  }

  /**
   * What {@code flink run --detached OPTIONS spca-job.jar ARGUMENTS} does. Returns the job's id.
   */
  public String submit(List<String> options, List<String> arguments) throws Exception {
    return submit(options, jobJar, arguments);
  }

  /** The same with another jar. */
  public String submit(List<String> options, Path jar, List<String> arguments) throws Exception {
    String name = "client-" + processes.size();
    Process client =
        start(
            name,
            "org.apache.flink.client.cli.CliFrontend",
            Stream.of(List.of("run", "--detached"), options, List.of(jar.toString()), arguments)
                .flatMap(List::stream)
                .toArray(String[]::new));
    Wait.until("the job to be submitted", () -> !client.isAlive());
    String said = Files.readString(folder.resolve(name + ".log"));
    Matcher id = Pattern.compile("JobID (\\w{32})").matcher(said);
    if (!id.find()) {
      throw new IllegalStateException("the job was not submitted: " + said);
    }
    return id.group(1);
  }

  /**
   * The TaskManager that runs the first task of the vertex with this word in its name. Flink's
   * answer can be seconds old, and name one that has been killed since.
   */
  public Process hostOf(String job, String word) throws Exception {
    AtomicReference<Process> host = new AtomicReference<>();
    Wait.until(
        "the task's TaskManager",
        () -> {
          host.set(reportedHostOf(job, word));
          return requireNonNull(host.get()).isAlive();
        });
    return requireNonNull(host.get());
  }

  private Process reportedHostOf(String job, String word) throws Exception {
    for (JsonNode vertex : get("/jobs/" + job).path("vertices")) {
      if (vertex.path("name").asText().contains(word)) {
        String host =
            get("/jobs/" + job + "/vertices/" + vertex.path("id").asText())
                .at("/subtasks/0/taskmanager-id")
                .asText();
        return requireNonNull(processes.get(host), "the task has no TaskManager");
      }
    }
    throw new IllegalArgumentException("no vertex is called " + word);
  }

  public int checkpoints(String job, String kind) throws Exception {
    return get("/jobs/" + job + "/checkpoints").path("counts").path(kind).asInt();
  }

  /** Waits for a job to end, which must be in this state. */
  public void awaitEnd(String job, String state) throws Exception {
    Set<String> ends = Set.of("FINISHED", "FAILED", "CANCELED");
    Wait.until("the job to be " + state, () -> ends.contains(status(job)));
    if (!status(job).equals(state)) {
      throw new IllegalStateException(
          "the job is %s: %s".formatted(status(job), get("/jobs/" + job + "/exceptions")));
    }
  }

  public void cancel(String job) throws Exception {
    http.send(
        request("/jobs/" + job).method("PATCH", HttpRequest.BodyPublishers.noBody()).build(),
        HttpResponse.BodyHandlers.discarding());
    awaitEnd(job, "CANCELED");
  }

  /** Stops a job with a canonical savepoint, which goes into a new folder inside the target. */
  public void stop(String job, Path target) throws Exception {
    String body =
        JSON.createObjectNode().put("targetDirectory", target.toUri().toString()).toString();
    http.send(
        request("/jobs/" + job + "/stop").POST(HttpRequest.BodyPublishers.ofString(body)).build(),
        HttpResponse.BodyHandlers.discarding());
    awaitEnd(job, "FINISHED");
  }

  private String status(String job) throws Exception {
    return get("/jobs/" + job + "/status").path("status").asText();
  }

  private JsonNode get(String path) throws Exception {
    return JSON.readTree(
        http.send(request(path).build(), HttpResponse.BodyHandlers.ofString()).body());
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort.number() + path));
  }

  private Process start(String name, String mainClass, String... arguments) throws IOException {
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

  @Override
  public void close() {
    processes.values().stream()
        .filter(Process::isAlive)
        .forEach(process -> process.destroyForcibly().onExit().join());
    rpcPort.close();
    restPort.close();
  }
}
