package dev.spca.benchmarks.chaos;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** The faults of one run, which follow from their number and a seed. */
record Plan(List<Stage> stages) {
  enum Victim {
    JOB,
    TASK_MANAGER,
    BROKER,
    /** The worker stands still for a while, as in a long garbage collection. */
    PAUSE,
    /** The job can write no more to any file. */
    FULL_DISK,
    /** The job is killed, and many rows arrive before it is back. */
    BACKLOG
  }

  /** What a kill waits for. Rows flow all the time. */
  enum Moment {
    ANY_TIME,
    CHECKPOINT_BEGUN,
    /** The checkpoint is complete, so its transactions are about to be committed. */
    COMMIT_DUE
  }

  /** Where the job runs. They come in this order, with a savepoint between two of them. */
  enum Setup {
    LOCAL_HEAP(false, "heap"),
    LOCAL_ROCKSDB(false, "rocksdb"),
    CLUSTER_ROCKSDB(true, "rocksdb"),
    CLUSTER_HEAP(true, "heap");

    final boolean onCluster;
    final String backend;

    Setup(boolean onCluster, String backend) {
      this.onCluster = onCluster;
      this.backend = backend;
    }
  }

  /**
   * @param pauseMillis how long the job runs in peace before the moment is waited for
   * @param parallelism the job's afterwards
   */
  record Kill(Victim victim, int pauseMillis, Moment moment, int parallelism) {}

  record Stage(Setup setup, int parallelism, List<Kill> kills) {}

  /** The broker has fewer turns, since it waits out its dead predecessor's session as it starts. */
  private static final List<Victim> TURNS =
      List.of(
          Victim.JOB,
          Victim.TASK_MANAGER,
          Victim.BROKER,
          Victim.PAUSE,
          Victim.FULL_DISK,
          Victim.BACKLOG,
          Victim.JOB,
          Victim.TASK_MANAGER);

  private static final int LONGEST_PAUSE_MILLIS = 600;

  /** One more than the partitions, so that a reader is sometimes idle. */
  private static final int WIDEST_LOCAL = 5;

  /** One TaskManager's slots, so that the job need not wait for the dead one's successor. */
  private static final int WIDEST_ON_CLUSTER = 3;

  /**
   * A TaskManager's death is mostly left to Flink, and once in so many times ends in a rescaling.
   */
  private static final int RESCALE_ONE_IN = 4;

  static Plan of(int kills, long seed) {
    Map<Setup, List<Victim>> victims = new EnumMap<>(Setup.class);
    Map<Victim, Integer> counts = new EnumMap<>(Victim.class);
    for (int i = 0; i < kills; i++) {
      Victim victim = TURNS.get(i % TURNS.size());
      List<Setup> setups = setupsFor(victim);
      Setup setup = setups.get((counts.merge(victim, 1, Integer::sum) - 1) % setups.size());
      victims.computeIfAbsent(setup, none -> new ArrayList<>()).add(victim);
    }
    Random random = new Random(seed);
    List<Stage> stages = new ArrayList<>();
    victims.forEach((setup, own) -> stages.add(stage(setup, own, random)));
    return new Plan(stages);
  }

  Stream<Kill> kills() {
    return stages.stream().flatMap(stage -> stage.kills().stream());
  }

  private static List<Setup> setupsFor(Victim victim) {
    return switch (victim) {
      case JOB, FULL_DISK, BACKLOG -> List.of(Setup.LOCAL_HEAP, Setup.LOCAL_ROCKSDB);
      case TASK_MANAGER -> List.of(Setup.CLUSTER_ROCKSDB, Setup.CLUSTER_HEAP);
      case BROKER, PAUSE ->
          List.of(Setup.LOCAL_HEAP, Setup.CLUSTER_ROCKSDB, Setup.LOCAL_ROCKSDB, Setup.CLUSTER_HEAP);
    };
  }

  private static Stage stage(Setup setup, List<Victim> victims, Random random) {
    Collections.shuffle(victims, random);
    int widest = setup.onCluster ? WIDEST_ON_CLUSTER : WIDEST_LOCAL;
    int first = 1 + random.nextInt(widest);
    int parallelism = first;
    List<Kill> kills = new ArrayList<>();
    for (Victim victim : victims) {
      if (victim == Victim.JOB
          || (victim == Victim.TASK_MANAGER && random.nextInt(RESCALE_ONE_IN) == 0)) {
        parallelism = 1 + (parallelism + random.nextInt(widest - 1)) % widest; // any other
      }
      Moment moment = Moment.values()[random.nextInt(Moment.values().length)];
      kills.add(new Kill(victim, random.nextInt(LONGEST_PAUSE_MILLIS), moment, parallelism));
    }
    return new Stage(setup, first, kills);
  }
}
