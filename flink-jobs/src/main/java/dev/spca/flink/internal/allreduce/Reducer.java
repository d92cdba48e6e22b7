package dev.spca.flink.internal.allreduce;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Reduce;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFlatMapFunction;
import org.apache.flink.util.Collector;

/**
 * One level of the reduce tree: it merges each group of {@link Reduce#FAN_IN} messages, in the
 * order of their senders and not of their arrival. It needs no state, because an aligned checkpoint
 * falls between two rounds, where it holds nothing.
 */
final class Reducer extends RichFlatMapFunction<RoundMessage, RoundMessage> {
  private static final long serialVersionUID = 1L;

  private final int senders;

  @SuppressWarnings("NullAway.Init")
  private transient Map<Integer, SortedMap<Integer, RoundMessage>> groups;

  Reducer(int senders) {
    this.senders = senders;
  }

  static int groupOf(RoundMessage message) {
    return message.from() / Reduce.FAN_IN;
  }

  @Override
  public void open(OpenContext context) {
    groups = new HashMap<>();
  }

  @Override
  public void flatMap(RoundMessage message, Collector<RoundMessage> out) {
    int group = groupOf(message);
    SortedMap<Integer, RoundMessage> arrived =
        groups.computeIfAbsent(group, first -> new TreeMap<>());
    arrived.put(message.from(), message);
    if (arrived.size() == Math.min(Reduce.FAN_IN, senders - group * Reduce.FAN_IN)) {
      groups.remove(group);
      long bytes = arrived.values().stream().mapToLong(RoundMessage::bytes).sum();
      Message sum = Reduce.all(arrived.values().stream().map(RoundMessage::message).toList());
      out.collect(new RoundMessage(message.round(), group, 0, bytes, sum));
    }
  }
}
