package dev.spca.benchmarks.chaos;

import dev.spca.kafka.KafkaSettings;
import dev.spca.testkit.internal.cluster.SessionCluster;
import java.util.List;

/** The job's jar on a session cluster with two TaskManagers. */
final class ClusterDeployment implements Deployment {
  private final SessionCluster cluster;
  private final KafkaSettings kafka;
  private final CheckpointFolder checkpoints;
  private String backend = "";
  private int parallelism;
  private String job = "";

  /** Returns while the TaskManagers are still starting. */
  ClusterDeployment(SessionCluster cluster, KafkaSettings kafka, CheckpointFolder checkpoints)
      throws Exception {
    this.cluster = cluster;
    this.kafka = kafka;
    this.checkpoints = checkpoints;
    cluster.addTaskManager();
    cluster.addTaskManager();
  }

  @Override
  public void start(String newBackend, int newParallelism) throws Exception {
    if (job.isEmpty()) {
      cluster.awaitTaskManagers(2);
    }
    backend = newBackend;
    parallelism = newParallelism;
    job =
        cluster.submit(
            List.of("--fromSavepoint", checkpoints.newest().toUri().toString()),
            Deployment.arguments(kafka, checkpoints.path().toString(), backend, parallelism));
  }

  @Override
  public Process worker() throws Exception {
    return cluster.hostOf(job, "Learn");
  }

  @Override
  public void recover(int newParallelism) throws Exception {
    cluster.addTaskManager();
    if (newParallelism != parallelism) {
      cluster.cancel(job);
      start(backend, newParallelism);
    }
  }

  @Override
  public void requireAlive() {
    // Flink restarts the job for longer than anything here waits.
  }

  @Override
  public void stop() throws Exception {
    cluster.stop(job, checkpoints.path().resolve(job));
  }
}
