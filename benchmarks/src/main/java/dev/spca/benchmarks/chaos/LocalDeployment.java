package dev.spca.benchmarks.chaos;

import static java.util.Objects.requireNonNull;

import dev.spca.benchmarks.chaos.Launcher.Launched;
import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.cluster.Wait;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** {@code spca stream} with a state folder. */
final class LocalDeployment implements Deployment {
  private final Launcher launcher;
  private final KafkaSettings kafka;
  private final Path state;
  private String backend = "";
  private @Nullable Launched job;

  LocalDeployment(Launcher launcher, KafkaSettings kafka, Path state) {
    this.launcher = launcher;
    this.kafka = kafka;
    this.state = state;
  }

  @Override
  public void start(String newBackend, int parallelism) throws Exception {
    backend = newBackend;
    job = launcher.start(Deployment.arguments(kafka, state.toString(), backend, parallelism));
  }

  @Override
  public Process worker() {
    return requireNonNull(job).process();
  }

  @Override
  public void recover(int parallelism) throws Exception {
    start(backend, parallelism);
  }

  @Override
  public void requireAlive() {
    requireNonNull(job).requireAlive();
  }

  @Override
  public void stop() throws Exception {
    worker().destroy();
    Wait.until("the job to stop", () -> !worker().isAlive());
    if (worker().exitValue() != 0) {
      requireAlive();
    }
  }
}
