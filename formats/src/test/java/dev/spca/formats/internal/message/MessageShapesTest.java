package dev.spca.formats.internal.message;

import static java.lang.Double.NaN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.input.LeftOutFields;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each shape is read as Kafka records and as the lines of a file, with the same result. */
class MessageShapesTest {
  private static final long NOON = 1_790_000_000_000L;

  private final List<String> told = new ArrayList<>();
  private SampleOptions options = SampleOptions.defaults();
  private @Nullable String key;

  /** Sets the options from flags, written as on the command line. */
  private void given(String flags) {
    Map<String, String> values = new HashMap<>();
    String[] words = flags.split(" ", -1);
    for (int i = 0; i + 1 < words.length; i += 2) {
      values.put(words[i], words[i + 1]);
    }
    Function<String, List<String>> list =
        flag -> values.containsKey(flag) ? List.of(values.get(flag).split(",", -1)) : List.of();
    key = values.get("--key");
    options =
        SampleOptions.defaults()
            .withColumns(list.apply("--columns"))
            .withExclude(list.apply("--exclude"))
            .with(
                new FieldOptions(
                    values.get("--time"),
                    values.get("--features-at"),
                    list.apply("--names-from"),
                    values.get("--values-from"),
                    list.apply("--missing")))
            .with(
                values.containsKey("--every")
                    ? new Intervals(Duration.ofSeconds(10), Duration.ZERO)
                    : Intervals.NONE);
  }

  private static String show(Parsed parsed) {
    if (parsed instanceof Rejection rejection) {
      return rejection.cause().label() + ": " + rejection.reason();
    }
    Sample sample = (Sample) parsed;
    StringJoiner shown = new StringJoiner(" ").add(sample.key());
    if (sample.time() != Sample.NO_TIME) {
      shown.add("@" + (sample.time() - NOON));
    }
    for (int j = 0; j < sample.values().length; j++) {
      shown.add((sample.names().isEmpty() ? "" : sample.names().get(j) + "=") + sample.values()[j]);
    }
    return shown.toString();
  }

  private List<String> onTopic(String... messages) {
    SampleParser parser = new SampleParser(options, key, null);
    List<String> results = new ArrayList<>();
    MessageMemories keys = new MessageMemories(options, parser.report().leftOut(), List.of());
    told.clear();
    for (String message : messages) {
      keys
          .resolveAll(
              parser.parse(null, bytes(message), false, Sample.NO_TIME, new Origin("t", 0, 0)))
          .stream()
          .map(MessageShapesTest::show)
          .forEach(results::add);
      parser.report().takeRemarks().forEach(remark -> told.add(remark.message()));
    }
    return results;
  }

  private List<String> inFile(String... messages) {
    List<String> results = new ArrayList<>();
    told.clear();
    try (TableReader reader =
        TableReader.open(
            new ByteArrayInputStream(bytes(String.join("\n", messages))),
            "f",
            TableOptions.defaults().withKey(key).withSamples(options),
            told::add)) {
      for (Parsed row = reader.next(); row != null; row = reader.next()) {
        results.add(show(row));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return results;
  }

  private List<String> onBoth(String... messages) {
    List<String> fromFile = inFile(messages);
    assertThat(onTopic(messages)).isEqualTo(fromFile);
    return fromFile;
  }

  /** The tests write JSON with single quotes. */
  private static byte[] bytes(String message) {
    return message.replace('\'', '"').getBytes(UTF_8);
  }

  @Test
  void textAndBooleansAreLeftOutWithOneNotice() {
    given("--key device --time ts");
    String message = "{'device':7,'ts':1790000000,'site':'north','on':true,'a':'1.5','n':{'b':2}}";
    assertThat(onBoth(message, message)).containsOnly("7 @0 a=1.5 n.b=2.0").hasSize(2);
    assertThat(told).singleElement().asString().contains("'site', 'on'", "--columns");
  }

  @Test
  void aBooleanThatIsAskedForIsZeroOrOne() {
    given("--columns on,n.b");
    assertThat(onBoth("{'on':true,'n':{'b':2}}", "{'on':false}"))
        .containsExactly("default on=1.0 n.b=2.0", "default on=0.0 n.b=NaN");
  }

  @Test
  void textRejectsARowOnlyInAFieldThatHasHeldNumbers() {
    assertThat(onBoth("{'a':1,'e':'hot'}", "{'a':2,'e':null}", "{'a':'high','e':'hot'}"))
        .containsExactly(
            "default a=1.0", "default a=2.0", "not-a-number: a is 'high', not a number");
    assertThat(onTopic("{'a':'cold','b':1}", "{'a':3,'b':1}"))
        .containsExactly("default b=1.0", "default a=3.0 b=1.0");
  }

  @Test
  void aNumericTimestampIsPointedOut() {
    onTopic("{'ts':1790000000000,'a':1}");
    assertThat(told).singleElement().asString().contains("'ts'", "--time");
  }

  @Test
  void excludeCoversAnObjectAndMissingCoversCodesAndWords() {
    given("--exclude meta --missing -9999,off");
    assertThat(onBoth("{'meta':{'seq':1},'a':-9999.0,'b':'OFF','c':1}"))
        .containsExactly("default a=NaN b=NaN c=1.0");
    given("--missing -9999");
    assertThat(onBoth("[1,-9999]")).containsExactly("default 1.0 NaN");
  }

  @Test
  void telegrafsMeasurementsGetNamesThatTellThemApart() {
    given(
        "--key tags.host --time timestamp --features-at fields --names-from name,tags.cpu --every 10s");
    String[] messages = {
      "{'fields':{'user':1},'name':'cpu','tags':{'cpu':'cpu0','host':'h'},'timestamp':1790000000}",
      "{'fields':{'up':'3 days'},'name':'system','tags':{'host':'h'},'timestamp':1790000000}",
      "{'fields':{'used':2},'name':'mem','tags':{'host':'h'},'timestamp':1790000001}"
    };

    // A file's reader assembles the row. On a topic that is the engine's job.
    assertThat(inFile(messages)).containsExactly("h @0 cpu.cpu0.user=1.0 mem.used=2.0");
    assertThat(onTopic(messages)).containsExactly("h @0 cpu.cpu0.user=1.0", "h @1000 mem.used=2.0");
  }

  @Test
  void aPathThroughAnArrayReadsEachElement() {
    given("--key tags.host --time timestamp --features-at metrics.fields");
    assertThat(
            onBoth(
                "{'metrics':[{'fields':{'a':1},'tags':{'host':'h'},'timestamp':1790000000},"
                    + "{'fields':{'a':2},'tags':{'host':'i'},'timestamp':1790000001}]}"))
        .containsExactly("h @0 a=1.0", "i @1000 a=2.0");
  }

  @Test
  void lineProtocolHasEscapesIntegersAndSeveralLines() {
    given("--key host --names-from measurement,path");
    String first =
        "my\\ disk,host=a\\,b,path=C:\\x,rack=7 free\\==-1e2,n=3i,u=4u,s='x, \\'y=',ok=T 1790000000001000000";
    String second = "mem,host=c used=.5";
    List<String> expected =
        List.of(
            "a,b @1 my disk.C:\\x.free==-100.0 my disk.C:\\x.n=3.0 my disk.C:\\x.u=4.0",
            "c mem.used=0.5");
    assertThat(onBoth(first, second)).isEqualTo(expected);
    assertThat(onTopic("# a comment\n" + first + "\r\n" + second + "\n")).isEqualTo(expected);
    assertThat(onTopic("mem,host=c used=high\n" + second).get(0))
        .contains("line protocol", "'high'");
  }

  @Test
  void aCsvLineMayHaveAnEqualsSignAndAKeyAndATime() {
    given("--columns note,a --exclude note");
    assertThat(onTopic("set x=1,2")).containsExactly("default a=2.0");
    given("--columns id,t,a --key id --time t");
    assertThat(onTopic("007,1790000000,2", "['p',1790000001,3]"))
        .containsExactly("007 @0 a=2.0", "p @1000 a=3.0");
  }

  @Test
  void aConnectWrapperIsOpenedWithItsDecimalsAndTimes() {
    given("--time at");
    String schema =
        "{'type':'struct','fields':[{'field':'a','type':'bytes','name':'org.apache.kafka.connect.data.Decimal',"
            + "'parameters':{'scale':'2'}},{'field':'at','type':'int64','name':'io.debezium.time.MicroTimestamp'},"
            + "{'field':'note','type':'string'}]}";
    assertThat(
            onBoth(
                "{'payload':{'a':'z8c=','at':1790000000002000,'note':null},'schema':"
                    + schema
                    + "}"))
        .containsExactly("default @2 a=-123.45");
    assertThat(onTopic("{'schema':{},'payload':null}").get(0)).startsWith("tombstone");
  }

  @Test
  void aWrappedKafkaKeyIsItsValues() {
    Parsed parsed =
        new SampleParser(options)
            .parse(
                bytes("{'schema':{'doc':'" + "x".repeat(300) + "'},'payload':{'id':7}}"),
                bytes("{'schema':{},'payload':{'a':1}}"),
                false,
                NOON,
                new Origin("t", 0, 0))
            .get(0);
    assertThat(show(parsed)).isEqualTo("7 @0 a=1.0");
  }

  @Test
  void aChangeEventsDeletesAreNotRows() {
    given("--key after.id --features-at after");
    String update = "{'before':{'id':1,'a':1},'after':{'id':1,'a':2},'op':'u'}";
    assertThat(onBoth(update, "{'before':{'id':1,'a':2},'after':null,'op':'d'}", update))
        .satisfiesExactly(
            row -> assertThat(row).isEqualTo("1 a=2.0"),
            row -> assertThat(row).startsWith("tombstone"),
            row -> assertThat(row).isEqualTo("1 a=2.0"));
    given("");
    assertThat(onTopic("{'a':1,'__deleted':'true'}").get(0)).startsWith("tombstone");
  }

  @Test
  void anArrayOfObjectsIsSeveralMessages() {
    given("--key id");
    assertThat(onBoth("[{'id':'p','a':1},{'a':2},{'id':'q','a':3}]"))
        .containsExactly(
            "p a=1.0",
            "bad-key: --key 'id' is not a field of the message; its fields are 'a'",
            "q a=3.0");
  }

  @Test
  void anArraysReadingsMakeASampleForEachTime() {
    given("--key id --time t --features-at values --names-from id --values-from v");
    assertThat(
            onBoth(
                "{'id':'gw','t':1790000000,'values':[{'id':'a','v':1},{'id':'b','v':true},"
                    + "{'id':'batch','v':'B7'},{'id':'a','v':'2','t':1790000001}]}"))
        .containsExactly("gw @0 a=1.0 b=1.0", "gw @1000 a=2.0");
    assertThat(told).singleElement().asString().contains("'batch'");
  }

  @Test
  void columnsChooseAmongReadingsAndOneThatNeverComesIsReported() {
    given("--time t --names-from m --values-from v --columns b,z");
    assertThat(inFile("{'t':1790000000,'m':'a','v':1}", "{'t':1790000000,'m':'b','v':2}"))
        .containsExactly("default @0 b=2.0");
    assertThat(told).singleElement().asString().contains("--columns names 'z'");
    given("--columns a,z");
    assertThatThrownBy(() -> inFile("{'a':1}")).hasMessageContaining("--columns 'z'");
  }

  @Test
  void anArrayOfNumbersAtThePathGoesByPosition() {
    given("--key id --features-at d.v");
    assertThat(onBoth("{'id':'p','d':{'v':[1,null]}}")).containsExactly("p 1.0 " + NaN);
  }

  @Test
  void aFilesDatesShowWhetherDaysComeFirst() {
    given("--time t");
    assertThat(onTopic("{'t':'03/09/2026','a':1}").get(0)).contains("either the day or the month");
    assertThat(inFile("{'t':'03/09/2026','a':1}", "{'t':'21/09/2026 14:13:20','a':1}"))
        .containsExactly("default @-1606400000 a=1.0", "default @0 a=1.0");
  }

  @Test
  void whatIsPastALimitIsRefused() {
    given("--features-at r --names-from n --values-from v");
    String wide =
        IntStream.range(0, 20_000).mapToObj(i -> "'f" + i + "':1,").collect(Collectors.joining());
    assertThat(
            onTopic(
                "{'a':".repeat(Limits.DEPTH + 1) + "1" + "}".repeat(Limits.DEPTH + 1),
                "[" + "{},".repeat(Limits.ELEMENTS) + "{}]",
                "{'r':[{'n':'" + "x".repeat(Limits.NAME_LENGTH + 1) + "','v':1}]}",
                "{" + wide + "'r':[" + "{},".repeat(50_000) + "{}]}"))
        .satisfiesExactly(
            row -> assertThat(row).contains("nested too deeply"),
            row -> assertThat(row).contains("100000 elements"),
            row -> assertThat(row).contains("1024 characters"),
            row -> assertThat(row).contains("too many fields"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "--key k --time t --features-at r",
        "--key k --features-at r --names-from n --values-from v --columns a,b",
        "--names-from measurement,k --every 10s --exclude v --missing 1",
        "--columns k,t,v --key k --time t"
      })
  void damagedMessagesNeverThrowAndNeverGiveAnUnusableValue(String flags) {
    given(flags);
    String[] seeds = {
      "{'k':'p','t':'2026-03-25T14:30:00Z','r':[{'n':'a','v':1},{'n':'b','v':'2e3','t':17}]}",
      "[{'k':1,'t':1.5,'r':{'v':1,'w':[2]}},{'k':2,'t':2,'r':[1,2],'op':'c','after':null}]",
      "{'schema':{'fields':[{'field':'v','name':'org.apache.kafka.connect.data.Decimal'}]},'payload':{'v':'AQ==','k':1,'t':1}}",
      "m\\ x,k=p,t=5 v=1i,s='a\\'b',r=t 17\nm,k=q v=1e9",
      "p,17,2"
    };
    Random random = new Random(flags.length());
    SampleParser parser = new SampleParser(options, key, null);
    MessageMemories keys = new MessageMemories(options, new LeftOutFields(), List.of());
    int samples = 0;
    for (int i = 0; i < 10_000; i++) {
      byte[] message = bytes(seeds[i % seeds.length]);
      for (int hits = random.nextInt(3); hits > 0; hits--) {
        message[random.nextInt(message.length)] =
            random.nextInt(4) > 0
                ? message[random.nextInt(message.length)]
                : (byte) random.nextInt();
      }
      byte[] cut = Arrays.copyOf(message, message.length - random.nextInt(4) / 3);
      for (Parsed parsed :
          keys.resolveAll(parser.parse(null, cut, false, NOON, new Origin("t", 0, i)))) {
        if (parsed instanceof Sample sample) {
          samples++;
          assertThat(Arrays.stream(sample.values())).isNotEmpty().allMatch(Cells::usable);
          assertThat(sample.names()).doesNotHaveDuplicates();
          assertThat(sample.names().size()).isIn(0, sample.values().length);
        }
      }
    }
    assertThat(samples).isPositive();
  }
}
