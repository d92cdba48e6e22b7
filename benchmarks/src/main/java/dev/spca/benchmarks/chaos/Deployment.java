package dev.spca.benchmarks.chaos;

import dev.spca.kafka.KafkaSettings;
import java.util.List;

/** One way to run the online job. */
interface Deployment {
  /** Starts the job, from its newest checkpoint or savepoint if it has one. */
  void start(String backend, int parallelism) throws Exception;

  /** A process in which keys are being learned. */
  Process worker() throws Exception;

  /** Does what an operator would after the worker's death, and changes to this parallelism. */
  void recover(int parallelism) throws Exception;

  /** Throws if the job has given up. */
  void requireAlive() throws Exception;

  /** Stops the job with a savepoint. */
  void stop() throws Exception;

  /** The job's command line. It publishes every score, and nothing that depends on the clock. */
  static List<String> arguments(
      KafkaSettings kafka, String stateDir, String backend, int parallelism) {
    return List.of(
        "stream",
        "--bootstrap-servers=" + kafka.bootstrapServers(),
        "--topic-prefix=" + kafka.topics().prefix(),
        "--state-dir=" + stateDir,
        "--state-backend=" + backend,
        "--parallelism=" + parallelism,
        "--checkpoint-interval=0.3",
        "--scores=all",
        "--emit-every=100",
        "--emit-idle=0");
  }
}
