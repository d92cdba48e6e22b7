package dev.spca.flink.api;

import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;

/** The elements of streams that run in this JVM, taken after a shuffle, which serializes them. */
final class Collected<T> {
  private static final Map<UUID, Queue<Timed<?>>> ALL = new ConcurrentHashMap<>();

  /** An element with its event time, and the watermark that it came after. */
  record Timed<T>(T value, Long time, long watermark) {}

  private final UUID id = UUID.randomUUID();

  Collected() {
    ALL.put(id, new ConcurrentLinkedQueue<>());
  }

  Collected<T> from(DataStream<? extends T> stream) {
    attach(stream, id);
    return this;
  }

  private static <E> void attach(DataStream<E> stream, UUID id) {
    stream
        .global()
        .process(
            new ProcessFunction<E, Void>() {
              @Override
              public void processElement(E value, Context context, Collector<Void> out) {
                long watermark = context.timerService().currentWatermark();
                ALL.get(id).add(new Timed<>(value, context.timestamp(), watermark));
              }
            },
            Types.VOID)
        .setParallelism(1)
        .sinkTo(new DiscardingSink<>())
        .setParallelism(1);
  }

  @SuppressWarnings("unchecked") // from() is the only way in
  List<Timed<T>> timed() {
    return ALL.get(id).stream().map(each -> (Timed<T>) each).toList();
  }

  List<T> values() {
    return timed().stream().map(Timed::value).toList();
  }
}
