package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.message.SampleParser;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import io.opentelemetry.proto.metrics.v1.Gauge;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.metrics.v1.ScopeMetrics;
import io.opentelemetry.proto.metrics.v1.Sum;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Exports of metrics systems and dashboards. */
class ExportsTest {
  private static final String ANSWER =
      """
      {"status":"success","data":{"resultType":"matrix","result":[
      {"metric":{"__name__":"load","job":"n","cpu":"0"},"values":[[60,"1"],[120,"NaN"],[180,"+Inf"]]},
      {"metric":{"__name__":"wait_bucket","job":"n","le":"1"},"values":[[60,"1"]]},
      {"metric":{"__name__":"wait","job":"n"},"histograms":[[60,{"count":"2","sum":"5"}],[120,{"count":"5","sum":"6"}]]}]}}
      """;
  private static final String UNITS =
      "Time,disk,wait,load\n2026-01-01 00:00:00,512 KiB,900 ms,45%\n2026-01-01 00:01:00,1.5 MiB,1.2 s,50%\n2026-01-01 00:02:00,0 B,2 min,1 bar\n2026-01-01 00:03:00,7 B,1 s,5%\n";
  private static final String OTLP =
      """
      {"resourceMetrics":[{"resource":{"attributes":[{"key":"host.name","value":{"stringValue":"h"}}]},"scopeMetrics":[{"metrics":[\
      {"name":"sent","sum":{"aggregationTemporality":2,"isMonotonic":true,"dataPoints":[{"timeUnixNano":"$T000000000","asInt":"$V","attributes":[{"key":"nic","value":{"stringValue":"eth0"}}]}]}},\
      {"name":"errors","sum":{"aggregationTemporality":1,"isMonotonic":true,"dataPoints":[{"timeUnixNano":"$T000000000","asInt":"$V"}]}},\
      {"name":"used","sum":{"aggregationTemporality":2,"dataPoints":[{"timeUnixNano":"$T000000000","asDouble":$V}]}},\
      {"name":"wait","histogram":{"aggregationTemporality":2,"dataPoints":[{"timeUnixNano":"$T000000000","count":"$V","sum":$V}]}}]}]}]}
      """;

  private static String otlp(int second, int value) {
    return OTLP.replace("$T", Integer.toString(1_790_000_000 + second))
        .replace("$V", Integer.toString(value));
  }

  private static byte[] otlpInProtobuf(int second, int value) {
    long nanos = TimeUnit.SECONDS.toNanos(1_790_000_000L + second);
    Sum.Builder total =
        Sum.newBuilder()
            .setAggregationTemporalityValue(2)
            .setIsMonotonic(true)
            .addDataPoints(NumberDataPoint.newBuilder().setTimeUnixNano(nanos).setAsInt(value));
    Gauge.Builder gauge =
        Gauge.newBuilder()
            .addDataPoints(NumberDataPoint.newBuilder().setTimeUnixNano(nanos).setAsDouble(0));
    ScopeMetrics.Builder scope =
        ScopeMetrics.newBuilder()
            .addMetrics(Metric.newBuilder().setName("sent").setSum(total))
            .addMetrics(Metric.newBuilder().setName("idle").setGauge(gauge));
    byte[] message =
        MetricsData.newBuilder()
            .addResourceMetrics(ResourceMetrics.newBuilder().addScopeMetrics(scope))
            .build()
            .toByteArray();
    return ByteBuffer.allocate(Integer.BYTES + message.length)
        .putInt(message.length)
        .put(message)
        .array();
  }

  private static byte[] otlpFile() {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    IntStream.range(0, 3).forEachOrdered(i -> file.writeBytes(otlpInProtobuf(10 * i, 4 * i)));
    return file.toByteArray();
  }

  @Test
  void otlpGivesRunningTotalsAsIncreasesAndSaysWhatItLeavesOut() {
    Reading read =
        Reading.of(
            otlp(0, 10) + otlp(10, 14), Flags.of("format=otlp", "key=host.name", "every=10s"));

    assertThat(read.keys()).containsOnly("h");
    assertThat(read.features())
        .containsExactly("sent.eth0:total", "errors", "used", "wait.count:total", "wait.sum:total");
    assertThat(read.values()[1]).containsExactly(4, 14, 14, 4, 4);
    assertThat(read.told()).contains("only the count and the sum");
  }

  @Test
  void soDoesTheCollectorsFileOfProtobuf() {
    assertThat(
            Arrays.deepToString(
                Reading.of(otlpFile(), Flags.of("format=otlp", "every=10s")).values()))
        .isEqualTo("[[NaN, 0.0], [4.0, 0.0], [4.0, 0.0]]");
  }

  @Test
  void aSavedAnswerOfPrometheusIsReadButOneScrapeIsRefused() {
    Reading read = Reading.of(ANSWER);

    assertThat(read.features()).containsExactly("load.0", "wait_count", "wait_sum");
    assertThat(read.values()[1]).containsExactly(Double.NaN, 3, 1);
    assertThat(read.told()).contains("buckets");
    Flags.assertRefused(
        "# HELP up Whether it is up\n# TYPE up gauge\nup 1\nload 0.5\n",
        Flags.of(),
        "one scrape",
        "--prometheus");
  }

  @Test
  void valuesWithUnitsAreReadInTheUnitWithoutAPrefix() {
    Reading read = Reading.of(UNITS, Flags.of("time=Time"));

    assertThat(read.values())
        .isDeepEqualTo(new double[][] {{524_288, 0.9, 45}, {1_572_864, 1.2, 50}, {7, 1, 5}});
    assertThat(read.badLines()).containsExactly(4L);
  }

  @Test
  void aKeyAndATimeMayHaveSeveralFieldsInTablesAndMessagesAlike() {
    TableOptions options = Flags.of("key=site,unit", "time=y,m,d,h");

    for (String file :
        List.of(
            "site,unit,y,m,d,h,a,b\nn,p1,2026,3,4,5,1.5,2\n",
            "{'site':'n','unit':'p1','y':2026,'m':3,'d':4,'h':5,'a':1.5,'b':2}")) {
      Reading read = Reading.of(file.replace('\'', '"'), options);

      assertThat(read.keys()).containsExactly("n/p1");
      assertThat(read.times())
          .containsExactly(Instant.parse("2026-03-04T05:00:00Z").toEpochMilli());
      assertThat(read.features()).containsExactly("a", "b");
    }
  }

  @ParameterizedTest
  @CsvSource({"15, false", "60, false", "15, true", "60, true"})
  void theHourThatComesTwiceIsReadAsTwoHours(int minutes, boolean json) {
    List<Instant> times =
        Stream.iterate(
                Instant.parse("2026-10-24T22:00:00Z"), time -> time.plusSeconds(60L * minutes))
            .limit(24)
            .toList();
    String file =
        times.stream()
            .map(time -> LocalDateTime.ofInstant(time, ZoneId.of("Europe/Berlin")))
            .map(time -> json ? "{\"t\":\"" + time + "\",\"a\":1.5,\"b\":2}" : time + ",1.5,2")
            .collect(Collectors.joining("\n", json ? "" : "t,a,b\n", ""));

    assertThat(Reading.of(file, Flags.of("time=t", "zone=Europe/Berlin")).times())
        .isEqualTo(times.stream().map(Instant::toEpochMilli).toList());
  }

  @Test
  void aTitleMayRepeatWithItsHeader() {
    String page = "procs ---cpu---\n r us id\n 1 20 80\n 2 35 65\n";

    Reading read = Reading.of(page + page);

    assertThat(read.samples()).hasSize(4);
    assertThat(read.rejections()).isEmpty();
  }

  @Test
  void aQuotedStringOfLineProtocolMayHoldALineEnd() {
    String points =
        "m a=1,note=\"two\nlines\",b=2 1790000000\nm a=3,note=\"cut short\nm a=5,b=6 1790000002\n";

    Reading read = Reading.of(points);
    List<Parsed> parsed =
        new SampleParser(SampleOptions.defaults())
            .parse(null, points.getBytes(UTF_8), false, Sample.NO_TIME, Origin.line("t", 1));

    assertThat(read.values()).isDeepEqualTo(new double[][] {{1, 2}, {5, 6}});
    assertThat(read.badLines()).containsExactly(3L);
    assertThat(parsed.stream().map(Rejection.class::isInstance))
        .containsExactly(false, true, false);
  }

  @Test
  void aChangeEventsDecimalIsReadWhereItHasItsScaleAndElseTheSettingIsNamed() {
    String event =
        "{'op':'c','after':{'a':{'scale':2,'value':'MDk='},'b':1.5,'price':'MDk='}}\n"
            .replace('\'', '"');

    Reading read = Reading.of(event.repeat(3), Flags.of("features-at=after"));

    assertThat(read.features()).containsExactly("a", "b");
    assertThat(read.values()[0]).containsExactly(123.45, 1.5);
    assertThat(read.told()).contains("'price'", "decimal.handling.mode");
  }

  @Test
  void aNameWithACommaIsQuoted() {
    assertThat(Reading.of("\"a, b\",c,d\n1,2,3\n", Flags.of("exclude=\"a, b\",d")).features())
        .containsExactly("c");
  }

  @Test
  void damageGivesRejectionsAndNeverACrash() {
    byte[] marks = "09-e.,:[]{}\"\n k".getBytes(UTF_8);
    TableOptions otlp = Flags.of("format=otlp", "every=10s");

    Flags.assertSurvivesDamage(ANSWER.getBytes(UTF_8), marks, Flags.of());
    Flags.assertSurvivesDamage(UNITS.getBytes(UTF_8), marks, Flags.of("time=Time"));
    Flags.assertSurvivesDamage((otlp(0, 1) + otlp(10, 2)).getBytes(UTF_8), marks, otlp);
    Flags.assertSurvivesDamage(otlpFile(), new byte[] {0, 1, 10, 18, 127, -1, -128}, otlp);
  }
}
