package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.sample.Sample;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** When each key's readings of each name came. */
final class ReadingTimes {
  private static final double MOST = 0.8;
  private static final Duration WITHOUT_EVIDENCE = Duration.ofMinutes(1);

  /** In milliseconds. */
  private static final long[] ROUND_INTERVALS = {
    1,
    2,
    5,
    10,
    20,
    50,
    100,
    200,
    250,
    500,
    1_000,
    2_000,
    5_000,
    10_000,
    15_000,
    20_000,
    30_000,
    60_000,
    120_000,
    300_000,
    600_000,
    900_000,
    1_800_000,
    3_600_000,
    21_600_000,
    86_400_000
  };

  private record Sensor(String key, List<String> name) {}

  private final Map<Sensor, TreeSet<Long>> times = new HashMap<>();

  void add(String key, List<String> name, long time) {
    if (time != Sample.NO_TIME) {
      times.computeIfAbsent(new Sensor(key, name), sensor -> new TreeSet<>()).add(time);
    }
  }

  /** How many readings differ in their key, their name or their time. */
  int moments() {
    return times.values().stream().mapToInt(Set::size).sum();
  }

  /**
   * An interval in which most sensors report; zero if none is needed, or there are no times.
   *
   * @param joinsByTime whether readings of one time make a row without an interval
   */
  Duration interval(boolean joinsByTime) {
    if (times.isEmpty() || (joinsByTime && shareTimes())) {
      return Duration.ZERO;
    }
    long[] paces =
        times.values().stream()
            .map(ReadingTimes::gaps)
            .filter(gaps -> gaps.length > 0)
            .mapToLong(gaps -> gaps[gaps.length / 2])
            .sorted()
            .toArray();
    if (paces.length == 0) {
      return WITHOUT_EVIDENCE;
    }
    long pace = paces[(int) (MOST * paces.length)];
    return Duration.ofMillis(
        Arrays.stream(ROUND_INTERVALS)
            .filter(round -> round >= 0.95 * pace)
            .findFirst()
            .orElse(pace));
  }

  /** A file sorted by name may show one sensor only; a steady pace then suggests a common clock. */
  private boolean shareTimes() {
    if (times.size() == 1) {
      long[] gaps = gaps(times.values().iterator().next());
      return gaps.length == 0 || gaps[0] == gaps[(int) (MOST * gaps.length)];
    }
    Map<String, List<TreeSet<Long>>> byKey = new HashMap<>();
    times.forEach(
        (sensor, its) -> byKey.computeIfAbsent(sensor.key, key -> new ArrayList<>()).add(its));
    long rows = 0;
    long longest = 0;
    for (List<TreeSet<Long>> sensors : byKey.values()) {
      rows += sensors.stream().flatMap(Set::stream).distinct().count();
      longest += sensors.stream().mapToInt(Set::size).max().orElse(0);
    }
    return longest >= MOST * rows;
  }

  /** In rising order. */
  private static long[] gaps(NavigableSet<Long> times) {
    long[] at = times.stream().mapToLong(Long::longValue).toArray();
    return IntStream.range(1, at.length).mapToLong(i -> at[i] - at[i - 1]).sorted().toArray();
  }
}
