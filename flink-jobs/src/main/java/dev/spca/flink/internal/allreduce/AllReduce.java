package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.protocol.Reduce;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.kafka.internal.sites.RemoteCentre;
import dev.spca.kafka.internal.sites.RemoteSites;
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
 * operator stores its state after the same round, and the centre's holds the next broadcast. Remote
 * sites are stood in for by one task, which stores the round that it waits for.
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
      StreamExecutionEnvironment env, HostedProtocol<R> protocol, Identity identity) {
    String loop = UUID.randomUUID().toString();
    DataStream<RoundMessage> messages = head(env, loop);
    int tasks = Math.min(protocol.sites(), env.getParallelism());
    int[][] neighbours = protocol.neighbours();
    boolean decentralised = Stream.of(neighbours).anyMatch(near -> near.length > 0);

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

    DataStream<Publication> remarks = sites.getSideOutput(SitesOperator.REMARKS).global();
    return atCentre(
        centre(sites, tasks, protocol, loop)
            .union(remarks)
            .map(record -> record, Publication.TYPE)
            .name("Records"),
        "records");
  }

  /**
   * The same loop for sites in other processes. The protocol's centre is a {@link RemoteCentre}.
   */
  public static <R> DataStream<Publication> define(
      StreamExecutionEnvironment env,
      Protocol<R> protocol,
      RemoteSites remote,
      Fit fit,
      Identity identity) {
    String loop = UUID.randomUUID().toString();
    DataStream<RoundMessage> replies =
        atSites(
            head(env, loop)
                .transform(
                    "Remote sites",
                    RoundMessage.TYPE,
                    new RemoteSitesOperator(remote, fit, identity)),
            "remote-sites",
            1);
    return centre(replies, Math.min(protocol.sites(), env.getParallelism()), protocol, loop);
  }

  private static DataStream<RoundMessage> head(StreamExecutionEnvironment env, String loop) {
    Job.prepare(env);
    env.setBufferTimeout(0);
    return atCentre(
            env.fromSource(
                new RoundSource(loop), WatermarkStrategy.noWatermarks(), "Head", RoundMessage.TYPE),
            "head")
        .broadcast();
  }

  /** Adds the reducers, with at most so many tasks a level, and the centre behind them. */
  private static <R> DataStream<Publication> centre(
      DataStream<RoundMessage> replies, int tasks, Protocol<R> protocol, String loop) {
    DataStream<RoundMessage> level = replies;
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
    return atCentre(
        level.transform("Centre", Publication.TYPE, new CentreOperator<>(protocol, loop)),
        "centre");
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
