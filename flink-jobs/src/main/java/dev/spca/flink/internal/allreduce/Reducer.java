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
 * One level of the reduce tree: it merges each group of {@link Reduce#FAN_IN} letters, in the order
 * of their senders and not of their arrival. It needs no state, because an aligned checkpoint falls
 * between two rounds, where it holds nothing.
 */
final class Reducer extends RichFlatMapFunction<Letter, Letter> {
  private static final long serialVersionUID = 1L;

  private final int senders;

  @SuppressWarnings("NullAway.Init")
  private transient Map<Integer, SortedMap<Integer, Letter>> groups;

  Reducer(int senders) {
    this.senders = senders;
  }

  static int groupOf(Letter letter) {
    return letter.from() / Reduce.FAN_IN;
  }

  @Override
  public void open(OpenContext context) {
    groups = new HashMap<>();
  }

  @Override
  public void flatMap(Letter letter, Collector<Letter> out) {
    int group = groupOf(letter);
    SortedMap<Integer, Letter> arrived = groups.computeIfAbsent(group, first -> new TreeMap<>());
    arrived.put(letter.from(), letter);
    if (arrived.size() == Math.min(Reduce.FAN_IN, senders - group * Reduce.FAN_IN)) {
      groups.remove(group);
      long bytes = arrived.values().stream().mapToLong(Letter::bytes).sum();
      Message sum = Reduce.all(arrived.values().stream().map(Letter::message).toList());
      out.collect(new Letter(letter.round(), group, 0, bytes, sum));
    }
  }
}
