package dev.spca.formats.internal.assembly;

import static java.util.stream.Collectors.averagingDouble;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowAssemblerTest {
  private static final long START = 1_790_000_000_000L;
  private static final long YEAR = 31_536_000;

  private final List<Parsed> out = new ArrayList<>();
  private RowAssembler assembler = new RowAssembler();
  private SampleOptions options = options(1000, 0);
  private long sent;

  static IntStream seeds() {
    return IntStream.range(0, 40);
  }

  @Test
  void aRowIsTheMeanOfItsIntervalAndClosesWhenTheTimeHasPassedIt() {
    options = options(1000, 500);
    add(reading(-1000, "a", 1), reading(-600, "b", 7), reading(-1, "a", 2), reading(499, "a", 9));
    add(reading(-2, "a", Double.NaN));
    assertThat(out).isEmpty();

    add(reading(500, "b", 9));
    assertThat(rows()).hasSize(1);
    Sample row = rows().get(0);
    assertThat(row.time()).isEqualTo(-1000);
    assertThat(row.names()).containsExactly("a", "b");
    assertThat(row.values()).containsExactly(1.5, 7);
    assertThat(row.origin().position()).as("its first reading").isEqualTo(1);
  }

  @Test
  void aLateReadingIsSetAsideAndChangesNoRow() {
    scans(0, 5);
    add(reading(START + 3999, "a", 1e6));
    assembler.flush(SampleOptions.defaults(), out::add);
    assertThat(rejections())
        .singleElement()
        .satisfies(late -> assertThat(late.reason()).startsWith("late:").contains("--lateness"));
    assertThat(rows()).hasSize(5).allMatch(row -> row.values()[0] == 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 7})
  void aMisdatedScanMakesNothingLateWhereverItComes(int position) {
    for (long ahead : new long[] {20, 3600, 70 * YEAR}) {
      for (long every : new long[] {0, 1000}) {
        restart(options(every, 0));
        scans(0, position);
        scans(ahead, ahead + 1);
        scans(position, 12);
        assertThat(rejections()).isEmpty();
        assertThat(seconds()).containsExactlyElementsOf(range(0, 11));
      }
    }
  }

  @Test
  void aRealJumpIsFollowedAndLosesNothing() {
    scans(0, 5);
    scans(YEAR, YEAR + 2);
    assertThat(rejections()).isEmpty();
    assertThat(seconds()).containsExactly(0L, 1L, 2L, 3L, 4L, YEAR);
  }

  @Test
  void theTimeReturnsOnceAWrongClockIsPutRight() {
    scans(0, 5);
    scans(YEAR, YEAR + 3);
    scans(8, 14);
    assertThat(rejections()).as("the two scans that it takes to be sure").hasSize(4);
    assertThat(seconds()).endsWith(10L, 11L, 12L);
  }

  @Test
  void readingsThatAreSentAgainMakeNoRowTwice() {
    scans(0, 300);
    scans(YEAR, YEAR + 3);
    scans(0, 300);
    assertThat(rejections()).hasSize(600);
    assertThat(seconds()).doesNotHaveDuplicates();
  }

  @Test
  void oneSensorWithAWrongClockCostsOnlyItsOwnReadings() {
    for (long second = 0; second < 3000; second++) {
      scans(second, second + 1);
      add(reading(START + 1000 * (YEAR + second), "c", 1));
    }
    assertThat(seconds()).hasSizeGreaterThan(2990).isSorted().allMatch(second -> second < 3000);
    assertThat(rejections())
        .hasSizeGreaterThan(3000 - RowAssembler.MAX_OPEN_ROWS)
        .filteredOn(rejection -> rejection.reason().contains("far ahead"))
        .hasSizeGreaterThan(1900);
  }

  @Test
  void theOldestRowClosesEarlyWhenTooManyAreOpen() {
    options = options(0, 1000 * YEAR);
    scans(0, 2000);
    assertThat(seconds()).containsExactlyElementsOf(range(0, 2000 - RowAssembler.MAX_OPEN_ROWS));
    scans(5, 6);
    assertThat(rejections()).hasSize(2);
  }

  @Test
  void whatIsPastALimitIsRefusedByName() {
    assertThatThrownBy(() -> options(10, 10_001)).hasMessageContaining("at most 1000 times");
    options = options.withFeatureLimit(2);
    scans(0, 1);
    add(reading(START, "c", 1), reading(START, "n".repeat(1025), 1));
    add(reading(Sample.NO_TIME, "a", 1), reading(Long.MAX_VALUE, "a", 1));
    assertThat(rejections())
        .extracting(Rejection::reason)
        .satisfiesExactly(
            reason -> assertThat(reason).contains("--feature-limit"),
            reason -> assertThat(reason).contains("1024 characters"),
            reason -> assertThat(reason).contains("--time"),
            reason -> assertThat(reason).contains("years away"));
  }

  @Test
  void valuesWithoutNamesAreAveragedByPosition() {
    for (double[] values : new double[][] {{1, 2}, {3, 6}, {1, 2, 3}}) {
      add(new Sample("k", values, List.of(), Origin.line("f", 1), new byte[0], START));
    }
    assembler.flush(SampleOptions.defaults(), out::add);
    assertThat(rows().get(0).values()).containsExactly(2, 4);
    assertThat(rows().get(0).names()).isEmpty();
    assertThat(rejections().get(0).cause()).isEqualTo(RejectionCause.WRONG_WIDTH);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void readingsThatAreNoLaterThanTheLatenessGiveTheRowsOfAGroupBy(int seed) {
    Random random = new Random(seed);
    long lateness = random.nextBoolean() ? 0 : random.nextInt(5000);
    options = options(random.nextBoolean() ? 0 : 100 + random.nextInt(2000), lateness);
    record Arrival(Sample reading, long at) {}
    List<Arrival> arrivals = new ArrayList<>();
    for (long time = START; arrivals.size() < 600; ) {
      time += random.nextInt(50) == 0 ? random.nextInt(1 << 30) : 100L * random.nextInt(4);
      Sample reading = reading(time, "s" + random.nextInt(5), random.nextGaussian());
      arrivals.add(new Arrival(reading, time + random.nextLong(lateness + 1)));
    }
    arrivals.sort(Comparator.comparingLong(Arrival::at));
    arrivals.forEach(arrival -> add(arrival.reading()));
    assembler.flush(SampleOptions.defaults(), out::add);

    Map<Long, Map<String, Double>> expected =
        arrivals.stream()
            .map(Arrival::reading)
            .collect(
                groupingBy(
                    r -> r.time() / options.intervals().width() * options.intervals().width(),
                    TreeMap::new,
                    groupingBy(r -> r.names().get(0), averagingDouble(r -> r.values()[0]))));
    assertThat(rejections()).isEmpty();
    assertThat(rows()).extracting(Sample::time).containsExactlyElementsOf(expected.keySet());
    for (Sample row : rows()) {
      Map<String, Double> means = expected.get(row.time());
      assertThat(row.names()).containsExactlyInAnyOrderElementsOf(means.keySet());
      assertThat(row.values())
          .containsExactly(row.names().stream().mapToDouble(means::get).toArray(), within(1e-12));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whateverTheTimesEachReadingIsUsedOnceOrSetAsideAndARestoreChangesNothing(int seed) {
    Random random = new Random(seed);
    options = options(1000L * random.nextInt(3), 700L * random.nextInt(3));
    List<Sample> readings = new ArrayList<>();
    long offset = 0;
    for (int i = 0; i < 400; i++) {
      if (random.nextInt(12) == 0) {
        offset = random.nextBoolean() ? 0 : random.nextLong() >> random.nextInt(64);
      }
      readings.add(reading(START + 300L * i + offset, "r" + i, i));
    }
    readings.forEach(this::add);
    assembler.flush(SampleOptions.defaults(), out::add);
    List<String> uninterrupted = described();
    assertThat(
            DoubleStream.concat(
                rows().stream().flatMapToDouble(row -> Arrays.stream(row.values())),
                rejections().stream().mapToDouble(r -> r.origin().position() - 1.0)))
        .hasSize(400)
        .doesNotHaveDuplicates();

    restart(options);
    for (Sample reading : readings) {
      add(reading);
      StateWriter stored = new StateWriter(0);
      assembler.writeTo(stored);
      assembler = RowAssembler.readFrom(stored.reader());
    }
    assembler.flush(SampleOptions.defaults(), out::add);
    assertThat(described()).isEqualTo(uninterrupted);
  }

  private static SampleOptions options(long every, long lateness) {
    return SampleOptions.defaults()
        .with(new Intervals(Duration.ofMillis(every), Duration.ofMillis(lateness)));
  }

  private void restart(SampleOptions given) {
    options = given;
    assembler = new RowAssembler();
    out.clear();
  }

  private Sample reading(long time, String name, double value) {
    return new Sample(
        "k", new double[] {value}, List.of(name), Origin.line("f", ++sent), new byte[] {1}, time);
  }

  private void add(Sample... readings) {
    for (Sample reading : readings) {
      assembler.add(reading, options, out::add);
    }
  }

  /** Two sensors report in each of these seconds. */
  private void scans(long from, long to) {
    for (long second : range(from, to)) {
      add(reading(START + 1000 * second, "a", 1), reading(START + 1000 * second, "b", 2));
    }
  }

  private static List<Long> range(long from, long to) {
    return LongStream.range(from, to).boxed().toList();
  }

  private List<Long> seconds() {
    return rows().stream().map(row -> (row.time() - START) / 1000).toList();
  }

  private List<Sample> rows() {
    return out.stream().filter(Sample.class::isInstance).map(Sample.class::cast).toList();
  }

  private List<Rejection> rejections() {
    return out.stream().filter(Rejection.class::isInstance).map(Rejection.class::cast).toList();
  }

  private List<String> described() {
    return out.stream()
        .map(
            parsed ->
                parsed.origin()
                    + (parsed instanceof Sample row
                        ? " " + row.time() + row.names() + Arrays.toString(row.values())
                        : ((Rejection) parsed).reason()))
        .toList();
  }
}
