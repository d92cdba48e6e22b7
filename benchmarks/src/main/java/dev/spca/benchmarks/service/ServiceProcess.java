package dev.spca.benchmarks.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.benchmarks.Programs;
import dev.spca.cli.internal.local.TemporaryFolder;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.LocalBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** {@code spca stream} as a process of its own, on a broker in this one. It needs Linux. */
final class ServiceProcess implements AutoCloseable {
  private final TemporaryFolder folder = TemporaryFolder.create();
  private final LocalBroker broker = LocalBroker.start(0, folder.path().resolve("broker"));
  private final Process process;

  ServiceProcess(String javaOptions, String... flags) throws IOException {
    try (TopicAdmin admin = TopicAdmin.connect(kafka())) {
      admin.createMissing(kafka().topics().all(), TopicAdmin.DEFAULT_PARTITIONS);
    }
    ProcessBuilder builder =
        Programs.spca(
            "stream",
            "--bootstrap-servers=" + broker.bootstrapServers(),
            "--state-dir=" + folder.path().resolve("state"));
    builder.command().addAll(List.of(flags));
    builder.environment().put("SPCA_JAVA_OPTS", javaOptions);
    process =
        builder
            .redirectErrorStream(true)
            .redirectOutput(folder.path().resolve("log").toFile())
            .start();
  }

  KafkaSettings kafka() {
    return broker.settings();
  }

  double residentMegabytes() throws IOException {
    return status("VmRSS") / 1024.0;
  }

  double peakResidentMegabytes() throws IOException {
    return status("VmHWM") / 1024.0;
  }

  long threads() throws IOException {
    return status("Threads");
  }

  long openFiles() throws IOException {
    try (Stream<Path> descriptors = Files.list(proc("fd"))) {
      return descriptors.count();
    }
  }

  /** What the heap holds after a full collection, which this causes. */
  double liveHeapMegabytes() throws IOException {
    requireAlive();
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    Process histogram =
        new ProcessBuilder(jcmd.toString(), Long.toString(process.pid()), "GC.class_histogram")
            .redirectErrorStream(true)
            .start();
    String text = new String(histogram.getInputStream().readAllBytes(), UTF_8);
    String total =
        text.lines()
            .filter(line -> line.startsWith("Total"))
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("jcmd gave no histogram: " + text));
    return Long.parseLong(total.substring(total.lastIndexOf(' ') + 1)) / 1024.0 / 1024;
  }

  void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IllegalStateException(
          "the service ended: " + Files.readString(folder.path().resolve("log")));
    }
  }

  private long status(String field) throws IOException {
    String line =
        Files.readAllLines(proc("status")).stream()
            .filter(text -> text.startsWith(field))
            .findFirst()
            .orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", ""));
  }

  private Path proc(String name) throws IOException {
    requireAlive();
    return Path.of("/proc", Long.toString(process.pid()), name);
  }

  @Override
  public void close() throws IOException {
    try (folder;
        broker) {
      process.destroyForcibly().onExit().join();
    }
  }
}
