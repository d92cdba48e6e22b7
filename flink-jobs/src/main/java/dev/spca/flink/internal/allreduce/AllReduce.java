package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.protocol.Reduce;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Publication;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Lays out a protocol's loop. Flink 2 has no iterations, so the loop is closed inside one slot:
 *
 * <pre>
 * head ─broadcast→ [routers ─shuffle→] sites ─→ reducers … ─→ centre ─→ records
 *   ↑                  ↑──────────────────┘                      │
 *   └────────────────────────────────────────────────────────────┘
 * </pre>
 *
 * <p>A checkpoint's barrier leaves the head between two broadcasts and overtakes nothing. So every
 * operator stores its state after the same round, and the centre's holds the next broadcast.
 */
public final class AllReduce {
  private static final String CENTRE_SLOT = "centre";
  private static final String SITE_SLOTS = "sites";

  private AllReduce() {}

  /** The sites' tasks, and one for the head and the centre. */
  public static int slots(int sites, int parallelism) {
    return Math.min(sites, parallelism) + 1;
  }

  /** Adds the loop to an environment, and returns the records that it publishes. */
  public static <R> DataStream<Publication> define(
      StreamExecutionEnvironment env, Protocol<R> protocol, Identity identity) {
    Job.prepare(env);
    env.setBufferTimeout(0);
    String loop = UUID.randomUUID().toString();
    int tasks = Math.min(protocol.sites(), env.getParallelism());
    int[][] neighbours = protocol.neighbours();
    boolean decentralised = Stream.of(neighbours).anyMatch(near -> near.length > 0);

    DataStream<RoundMessage> messages =
        atCentre(
                env.fromSource(
                    new RoundSource(loop),
                    WatermarkStrategy.noWatermarks(),
                    "Head",
                    RoundMessage.TYPE),
                "head")
            .broadcast();
    if (decentralised) {
      messages =
          atSites(
                  messages
                      .flatMap(new NeighbourRouter(loop, neighbours), RoundMessage.TYPE)
                      .name("Neighbour routers"),
                  "couriers",
                  tasks)
              .partitionCustom(AllReduce::spread, RoundMessage::to);
    }
    SingleOutputStreamOperator<RoundMessage> sites =
        atSites(
            messages.transform(
                "Sites",
                RoundMessage.TYPE,
                new SitesOperator(protocol, identity, loop, neighbours, decentralised)),
            "sites",
            tasks);

    DataStream<RoundMessage> level = sites;
    int senders = protocol.sites();
    while (senders > Reduce.FAN_IN) {
      int groups = (senders + Reduce.FAN_IN - 1) / Reduce.FAN_IN;
      level =
          level
              .partitionCustom(AllReduce::spread, Reducer::groupOf)
              .flatMap(new Reducer(senders), RoundMessage.TYPE)
              .name("Reduce " + senders + " to " + groups)
              .uid("reduce-" + senders)
              .slotSharingGroup(SITE_SLOTS)
              .setParallelism(Math.min(groups, tasks));
      senders = groups;
    }
    level =
        atCentre(
            level
                .global()
                .flatMap(new Reducer(senders), RoundMessage.TYPE)
                .name("Reduce " + senders + " to 1"),
            "reduce");
    DataStream<Publication> records =
        atCentre(
            level.transform("Centre", Publication.TYPE, new CentreOperator<>(protocol, loop)),
            "centre");
    return atCentre(
        records
            .union(sites.getSideOutput(SitesOperator.REMARKS).global())
            .map(record -> record, Publication.TYPE)
            .name("Records"),
        "records");
  }

  private static int spread(Integer index, int tasks) {
    return index % tasks;
  }

  private static <T> SingleOutputStreamOperator<T> atCentre(
      SingleOutputStreamOperator<T> operator, String uid) {
    return operator.uid(uid).slotSharingGroup(CENTRE_SLOT).forceNonParallel();
  }

  /** Task i of each such operator shares a slot, and so a JVM, with task i of the others. */
  private static <T> SingleOutputStreamOperator<T> atSites(
      SingleOutputStreamOperator<T> operator, String uid, int tasks) {
    operator.getTransformation().setCoLocationGroupKey(SITE_SLOTS);
    return operator.uid(uid).slotSharingGroup(SITE_SLOTS).setParallelism(tasks);
  }
}
