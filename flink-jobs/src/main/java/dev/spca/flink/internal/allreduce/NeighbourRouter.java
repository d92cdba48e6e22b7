package dev.spca.flink.internal.allreduce;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.protocol.Message;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Carries the posts of decentralised sites. At each broadcast it takes what the sites in its own
 * slot posted last round and sends each post, through Flink's shuffle, to the neighbours alone.
 * Then it tells every site task that it is done, and its own task what the broadcast was.
 */
final class NeighbourRouter extends RichFlatMapFunction<RoundMessage, RoundMessage> {
  private static final long serialVersionUID = 1L;

  private final String loop;
  private final int[][] neighbours;
  private transient @Nullable Feedback outbox;

  NeighbourRouter(String loop, int[][] neighbours) {
    this.loop = loop;
    this.neighbours = neighbours;
  }

  static Feedback openOutbox(String loop, int task) {
    return Feedback.open(loop + "/" + task);
  }

  @Override
  public void open(OpenContext context) {
    outbox = openOutbox(loop, getRuntimeContext().getTaskInfo().getIndexOfThisSubtask());
  }

  @Override
  public void flatMap(RoundMessage broadcast, Collector<RoundMessage> out) throws Exception {
    for (RoundMessage post : requireNonNull(outbox).take()) {
      for (int neighbour : neighbours[post.from()]) {
        out.collect(new RoundMessage(broadcast.round(), post.from(), neighbour, 0, post.message()));
      }
    }
    TaskInfo task = getRuntimeContext().getTaskInfo();
    for (int to = 0; to < task.getNumberOfParallelSubtasks(); to++) {
      Message message = to == task.getIndexOfThisSubtask() ? broadcast.message() : Message.EMPTY;
      out.collect(new RoundMessage(broadcast.round(), RoundMessage.CENTRE, to, 0, message));
    }
  }

  @Override
  public void close() {
    if (outbox != null) {
      outbox.close();
    }
  }
}
