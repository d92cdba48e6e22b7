package dev.spca.flink.internal.stream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.flink.Flinks;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.array.LongPrimitiveArraySerializer;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test runs inside an operator, on a real backend, with a cache that holds three values. */
class CachedStateTest {
  @Test
  void onRocksDbAValueReachesTheBackendOnlyWhenItIsEvictedOrFlushed() throws Exception {
    on(
        "rocksdb",
        keys -> {
          long[] first = {1};
          keys.at("a").put(first);
          keys.at("b").put(new long[] {2});
          keys.at("c").put(new long[] {3});
          assertThat(keys.at("a").get()).isSameAs(first);
          assertThat(keys.stored("a", "b", "c")).containsOnlyNulls();

          keys.at("d").put(new long[] {4});
          assertThat(keys.stored("a", "b", "c", "d")).containsExactly(null, 2L, null, null);

          keys.cache().flush();
          assertThat(keys.stored("a", "b", "c", "d")).containsExactly(1L, 2L, 3L, 4L);
        });
  }

  @Test
  void aValueThatIsReplacedOrClearedGivesItsRoomBack() throws Exception {
    on(
        "rocksdb",
        keys -> {
          keys.at("gone").put(new long[] {0, 0, 0});
          keys.at("gone").clear();
          keys.at("a").put(new long[] {0, 0, 0});
          keys.at("a").put(new long[] {1});
          keys.at("b").put(new long[] {2});
          keys.at("c").put(new long[] {3});

          assertThat(keys.stored("gone", "a", "b", "c")).containsOnlyNulls();
        });
  }

  @Test
  void aValueLargerThanTheWholeCacheStaysWhileItIsInUse() throws Exception {
    on(
        "rocksdb",
        keys -> {
          long[] large = new long[10];
          keys.at("a").put(large);

          assertThat(keys.at("a").get()).isSameAs(large);
        });
  }

  @Test
  void aKeyCountsAsAMissOnlyOnceTheValuesHaveOutgrownTheCache() throws Exception {
    on(
        "rocksdb",
        keys -> {
          keys.at("a").put(new long[3]);
          assertThat(keys.at("b").misses()).isFalse();

          keys.at("b").put(new long[1]);
          assertThat(keys.at("a").misses()).isTrue();
          assertThat(keys.at("b").misses()).isFalse();
        });
  }

  @Test
  void onTheHeapNothingIsCached() throws Exception {
    on(
        "hashmap",
        keys -> {
          keys.at("a").put(new long[] {1});

          assertThat(keys.stored("a")).containsExactly(1L);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"rocksdb", "hashmap"})
  void itHoldsWhatAMapWouldAndAfterAFlushSoDoesTheBackend(String backend) throws Exception {
    on(
        backend,
        keys -> {
          String[] names = {"a", "b", "c", "d", "e", "f"};
          Map<String, Long> expected = new HashMap<>();
          Random random = new Random(1);
          for (int step = 0; step < 2000; step++) {
            String key = names[random.nextInt(names.length)];
            long[] value = keys.at(key).get();
            assertThat(first(value)).isEqualTo(expected.get(key));
            switch (random.nextInt(10)) {
              case 0 -> {
                keys.cache().clear();
                expected.remove(key);
              }
              case 1 -> {
                keys.cache().flush();
                assertThat(keys.stored(names))
                    .isEqualTo(Stream.of(names).map(expected::get).toList());
              }
              default -> {
                long[] next = value == null || random.nextBoolean() ? new long[1] : value;
                next[0] = step;
                keys.cache().put(next);
                expected.put(key, next[0]);
                assertThat(keys.backend().getCurrentKey()).isEqualTo(key);
              }
            }
          }
        });
  }

  private static Long first(long[] value) {
    return value == null ? null : value[0];
  }

  private record Fixture(
      KeyedStateBackend<String> backend, ValueState<long[]> state, CachedState<long[]> cache) {
    CachedState<long[]> at(String key) {
      backend.setCurrentKey(key);
      return cache;
    }

    /** What the backend itself holds, which is what a checkpoint would. */
    List<Long> stored(String... keys) throws IOException {
      List<Long> values = new ArrayList<>();
      for (String key : keys) {
        backend.setCurrentKey(key);
        values.add(first(state.value()));
      }
      return values;
    }
  }

  private interface Steps extends Serializable {
    void run(Fixture keys) throws IOException;
  }

  private static void on(String backend, Steps steps) throws Exception {
    StreamExecutionEnvironment env =
        Flinks.environment(new Configuration().set(StateBackendOptions.STATE_BACKEND, backend));
    env.fromSequence(0, 0).keyBy(unused -> "any").transform("steps", Types.LONG, new Runner(steps));
    Runner.RAN.set(false);

    Flinks.submit(env).finish();

    assertThat(Runner.RAN).isTrue();
  }

  private static final class Runner extends AbstractStreamOperator<Long>
      implements OneInputStreamOperator<Long, Long> {
    private static final long serialVersionUID = 1L;
    static final AtomicBoolean RAN = new AtomicBoolean();
    private final Steps steps;

    Runner(Steps steps) {
      this.steps = steps;
    }

    @Override
    public void processElement(StreamRecord<Long> element) throws Exception {
      KeyedStateBackend<String> backend = getKeyedStateBackend();
      ValueState<long[]> state =
          getPartitionedState(
              new ValueStateDescriptor<>("values", LongPrimitiveArraySerializer.INSTANCE));
      steps.run(
          new Fixture(
              backend, state, new CachedState<>(backend, state, value -> value.length, () -> 3)));
      RAN.set(true);
    }
  }
}
