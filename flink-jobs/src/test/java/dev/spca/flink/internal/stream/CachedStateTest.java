package dev.spca.flink.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Flinks;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.junit.jupiter.api.Test;

class CachedStateTest {
  /** Counts each key's records in a cache that holds three of ten keys. */
  private static final class Count extends AbstractStreamOperator<Long>
      implements OneInputStreamOperator<Long, Long> {
    private static final long serialVersionUID = 1L;
    static final AtomicLong LARGEST = new AtomicLong();
    static final AtomicLong TOTAL = new AtomicLong();

    private transient CachedState<Long> counts;

    @Override
    public void open() throws Exception {
      KeyedStateBackend<String> backend = getKeyedStateBackend();
      counts =
          new CachedState<>(
              backend,
              getPartitionedState(new ValueStateDescriptor<>("counts", LongSerializer.INSTANCE)),
              count -> 1,
              3);
    }

    @Override
    public void processElement(StreamRecord<Long> element) {
      long count = Objects.requireNonNullElse(counts.get(), 0L) + 1;
      counts.put(count);
      assertThat(getCurrentKey()).isEqualTo(keyOf(element.getValue()));
      LARGEST.accumulateAndGet(count, Math::max);
      TOTAL.addAndGet(count);
    }
  }

  private static String keyOf(long number) {
    return "key" + number / 2 % 10;
  }

  @Test
  void valuesThatAreEvictedComeBackWhole() throws Exception {
    StreamExecutionEnvironment env =
        Flinks.environment(new Configuration().set(StateBackendOptions.STATE_BACKEND, "rocksdb"));
    env.fromSequence(0, 999)
        .keyBy(CachedStateTest::keyOf)
        .transform("count", Types.LONG, new Count());

    Flinks.submit(env).finish();

    assertThat(Count.LARGEST).hasValue(100);
    assertThat(Count.TOTAL).hasValue(10 * 5050);
  }
}
