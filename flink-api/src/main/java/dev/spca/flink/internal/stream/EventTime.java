package dev.spca.flink.internal.stream;

import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Gives a timestamp to the records that no element causes, such as the estimate of a key that has
 * paused. It is the latest that the task has seen, and never one that a window would drop as late.
 */
final class EventTime {
  private static final long NONE = Long.MIN_VALUE;

  private final ListState<Long> stored;
  private long latest = NONE;

  EventTime(OperatorStateStore state) throws Exception {
    stored =
        state.getUnionListState(new ListStateDescriptor<>("event-time", LongSerializer.INSTANCE));
    stored.get().forEach(this::reach);
  }

  void reach(long time) {
    latest = Math.max(latest, time);
  }

  <T> StreamRecord<T> stamp(T value) {
    return latest == NONE ? new StreamRecord<>(value) : new StreamRecord<>(value, latest);
  }

  void store() throws Exception {
    stored.update(List.of(latest));
  }
}
