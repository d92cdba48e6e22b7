package dev.spca.cli.internal.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.spca.cli.internal.Invocation;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.TopicAdmin;
import dev.spca.testkit.internal.broker.SharedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class InspectCommandTest {
  private static final long EPOCH = 1_790_000_000;
  private static final String FIELDS = "'temp':#,'flow':#,'load':#";

  private static final String METRICBEAT =
      "{'@timestamp':'$I','event':{'module':'system','duration':#},'metricset':{'name':'disk','period':10000},'host':{'name':'$H'},'system':{'disk':{'name':'%s','used':#}}}";
  private static final String METRIC_STREAM =
      "{'metric_stream_name':'s','account_id':'123456789012','namespace':'AWS/EC2','metric_name':'%s','dimensions':{'InstanceId':'$H'},'timestamp':$S,'value':{'max':#,'sum':#,'count':1}}";

  @TempDir Path folder;

  /**
   * Forty seconds of two machines. In a template, $H is the machine, $S the second, $I the same in
   * ISO 8601, $N a number that counts up, and # a measurement.
   */
  private static List<String> lines(String... templates) {
    Random random = new Random(1);
    List<String> lines = new ArrayList<>();
    for (long second = EPOCH; second < EPOCH + 40; second++) {
      for (String machine : List.of("north", "south")) {
        for (String template : templates) {
          String line =
              template
                  .replace('\'', '"')
                  .replace("$H", machine)
                  .replace("$S", Long.toString(second))
                  .replace("$I", Instant.ofEpochSecond(second).toString())
                  .replace("$N", Integer.toString(lines.size()));
          lines.add(
              Pattern.compile("#").matcher(line).replaceAll(value -> random.nextInt(99) + ".5"));
        }
      }
    }
    return lines;
  }

  private static Arguments shape(
      String flags, String features, String header, String... templates) {
    return arguments(flags, features, header + String.join("\n", lines(templates)));
  }

  static Stream<Arguments> shapes() {
    String plain = "3: 'temp', 'flow', 'load'";
    String telegraf = "{'fields':{%s},'name':'%s','tags':{%s'host':'$H'},'timestamp':$S}";
    String cpu = "4: 'cpu.cpu0.user', 'cpu.cpu1.user', 'mem.used', 'mem.free'";
    return Stream.of(
        shape(
            "--key device --time ts --exclude seq",
            plain,
            "",
            "{'device':'$H','ts':$S000,'seq':$N,'site':'a','online':true," + FIELDS + "}"),
        shape(
            "--key tags.host --time timestamp --features-at fields",
            plain,
            "",
            telegraf.formatted(FIELDS, "modbus", "")),
        shape(
            "--key tags.host --time timestamp --features-at fields --names-from name,tags.cpu --every 1s",
            cpu,
            "",
            telegraf.formatted("'user':#", "cpu", "'cpu':'cpu0',"),
            telegraf.formatted("'user':#", "cpu", "'cpu':'cpu1',"),
            telegraf.formatted("'used':#,'free':#", "mem", "")),
        shape(
            "--key metrics.tags.host --time timestamp --features-at metrics.fields",
            plain,
            "",
            "{'metrics':[" + telegraf.formatted(FIELDS, "modbus", "") + "]}"),
        shape("--key host", plain, "", "modbus,host=$H temp=#,flow=#,load=# $S000000000"),
        shape(
            "--key host --names-from measurement,cpu --every 1s",
            cpu,
            "",
            "cpu,cpu=cpu0,host=$H user=# $S000000000",
            "cpu,cpu=cpu1,host=$H user=# $S000000000",
            "mem,host=$H used=#,free=# $S000000000"),
        shape(
            "--key device --time at",
            plain,
            "",
            "{'schema':{'type':'struct','fields':[]},'payload':{'device':'$H','at':'$I',"
                + FIELDS
                + "}}"),
        shape(
            "--key after.device --time ts_ms --features-at after --exclude id",
            plain,
            "",
            "{'before':null,'after':{'id':$N,'device':'$H',"
                + FIELDS
                + "},'source':{'lsn':$N,'server_id':1},'op':'c','ts_ms':$S000}"),
        shape(
            "--key device --time ts --names-from metric --values-from value --every 1s",
            "2: 'a', 'b'",
            "",
            "{'device':'$H','ts':$S001,'metric':'a','value':#}",
            "{'device':'$H','ts':$S002,'metric':'b','value':#}"),
        shape(
            "--key labels.instance --time timestamp --names-from name,labels.mode --values-from value",
            "3: 'cpu.idle', 'cpu.user', 'load'",
            "",
            "{'timestamp':'$I','value':'#','name':'cpu','labels':{'instance':'$H','mode':'idle'}}",
            "{'timestamp':'$I','value':'#','name':'cpu','labels':{'instance':'$H','mode':'user'}}",
            "{'timestamp':'$I','value':'#','name':'load','labels':{'instance':'$H'}}"),
        shape(
            "--key gateway --time timestamp --features-at values --names-from id --values-from v",
            "2: 'a', 'b'",
            "",
            "{'timestamp':$S000,'gateway':'$H','values':[{'id':'a','v':#,'q':true},{'id':'b','v':#,'q':true}]}"),
        shape(
            "--key deviceId --time time --features-at data",
            plain,
            "",
            "[{'deviceId':'$H','time':'$I','data':{" + FIELDS + "}}]"),
        shape(
            "--key host.name --time @timestamp --features-at system --names-from system.disk.name --every 10s",
            "2: 'a.disk.used', 'b.disk.used'",
            "",
            METRICBEAT.formatted("a"),
            METRICBEAT.formatted("b")),
        shape(
            "--key dimensions.InstanceId --time timestamp --names-from metric_name --values-from value.sum --every 60s",
            "2: 'a', 'b'",
            "",
            METRIC_STREAM.formatted("a"),
            METRIC_STREAM.formatted("b")),
        shape(
            "--key device --time timestamp --features-at metrics --names-from name --values-from value",
            "2: 'a', 'b'",
            "",
            "{'device':'$H','timestamp':$S,'seq':$N,'metrics':[{'name':'a','alias':1,'dataType':9,'value':#},{'name':'b','alias':2,'dataType':9,'value':#}]}"),
        shape(
            "--key host --time _time --names-from _field --values-from _value",
            "2: 'a', 'b'",
            "#datatype,string,long,dateTime:RFC3339,double,string,string\n#default,_result,,,,,\n,result,table,_time,_value,_field,host\n",
            ",,0,$I,#,a,$H",
            ",,1,$I,#,b,$H"),
        shape("--key line --time when", plain, "when,line,temp,flow,load\n", "$I,$H,#,#,#"),
        shape(
            "--key Plant --time 'Time (UTC)' --names-from Tag --values-from Value",
            "2: 'a', 'b'",
            "Plant,Tag,Time (UTC),Value,Quality\n",
            "$H,a,$I,#,192",
            "$H,b,$I,#,192"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("shapes")
  void theFlagsOfAShapeAreFound(String flags, String features, String text) throws IOException {
    Path file = Files.writeString(folder.resolve("first records"), text);
    assertThat(Invocation.of("inspect", "--input", file).output())
        .contains("Features   " + features + "\n", "'north', 'south'")
        .doesNotContain("Set aside")
        .endsWith("\nspca stream --input '" + file + "' " + flags + "\n");
  }

  @Test
  void givenFlagsAreKeptAndWhatIsLeftOutIsShown() throws IOException {
    List<String> lines = lines("{'device':'$H','site':'a','note':'ok'," + FIELDS + "}");
    lines.set(3, "{");
    Path file = Files.write(folder.resolve("rows.jsonl"), lines);
    assertThat(Invocation.of("inspect", "--key", "site", "--input", file).output())
        .contains("'note'", "text", "Set aside  1; the first is " + file + " line 4")
        .endsWith("spca stream --key site --input " + file + "\n");
  }

  @Test
  void aGeneCalledLikeAColumnOfIdsIsAFeature() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.gct"),
            "#1.2\n2\t2\nName\tDescription\ts\tt\nID\t\t1\t2\nMYC\t\t3\t5\n");
    assertThat(Invocation.of("inspect", "--input", file).output())
        .contains("GCT", "2: 'ID', 'MYC'")
        .endsWith(file + "\n");
  }

  @Test
  void aTopicIsReadAndLeftAsItWas() throws Exception {
    KafkaSettings kafka = SharedBroker.withNewPrefix();
    try (TopicAdmin admin = TopicAdmin.connect(kafka);
        var producer =
            new KafkaProducer<>(
                kafka.clientProperties(), new ByteArraySerializer(), new ByteArraySerializer())) {
      admin.createMissing(List.of("plant", "binary", "empty"), 3);
      for (String line : lines("{'host':'$H','fields':{" + FIELDS + "}}")) {
        producer.send(new ProducerRecord<>("plant", line.getBytes(UTF_8))).get();
      }
      producer.send(new ProducerRecord<>("binary", new byte[] {0, 0, 0, 0, 7, 2})).get();
    }
    Set<String> before = topicsAndGroups(kafka);
    Function<String, Invocation> inspect =
        topic ->
            Invocation.of(
                "inspect",
                "--bootstrap-servers",
                kafka.bootstrapServers(),
                "--samples-topic",
                topic);

    assertThat(inspect.apply("plant").output())
        .contains("80 rows", "each record's timestamp")
        .endsWith("--samples-topic plant --key host --features-at fields\n");
    inspect.apply("binary").assertMistake("--schema-registry");
    inspect.apply("empty").assertMistake("no records");
    inspect.apply("plnat").assertMistake("no topic 'plnat'");
    assertThat(topicsAndGroups(kafka)).isEqualTo(before);
  }

  private static Set<String> topicsAndGroups(KafkaSettings kafka) throws Exception {
    try (Admin admin = Admin.create(kafka.clientProperties())) {
      return Stream.concat(
              admin.listTopics().names().get().stream().map(topic -> "topic " + topic),
              admin.listGroups().all().get().stream().map(group -> "group " + group.groupId()))
          .collect(Collectors.toSet());
    }
  }

  private String advised(List<String> lines) throws IOException {
    Path file = Files.write(folder.resolve("export"), lines);
    return Invocation.of("inspect", "--input", file)
        .output()
        .strip()
        .replaceFirst("(?s).*export ?", "");
  }

  private static List<String> table(String header, int rows, IntFunction<String> row) {
    return Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList();
  }

  @Test
  void countersThatWrapCodesAndUnevenUnitsGetTheirFlags() throws IOException {
    Random random = new Random(1);
    long[] octets = {0};
    List<String> rows =
        table(
            "\"in, octets\",room",
            300,
            i -> {
              octets[0] = (octets[0] + random.nextInt(200_000_000)) % (1L << 32);
              return octets[0]
                  + ","
                  + (i % 50 == 7
                      ? "85"
                      : i % 50 == 9 ? "-127" : Double.toString(20 + random.nextGaussian()));
            });

    assertThat(advised(rows))
        .isEqualTo("--missing 85,-127 --counters '\"in, octets\"' --standardize");
  }

  @Test
  void timesInPartsTheirOrderAndTheirZoneAreFound() throws IOException {
    LocalDateTime night = LocalDateTime.of(2026, 10, 25, 1, 0);

    assertThat(
            advised(
                table(
                    "Date,Time,a,b",
                    96,
                    i ->
                        "%02d/03/2026,%02d:00,%d.5,%d.5"
                            .formatted(1 + i / 24, i % 24, i % 7, i % 5))))
        .isEqualTo("--time Date,Time --date-order dmy");
    assertThat(
            advised(
                table(
                    "time,a,b",
                    30,
                    i ->
                        night.plusMinutes(10L * (i < 12 ? i : i - 6))
                            + ","
                            + i % 7
                            + ".5,"
                            + i % 5
                            + ".5")))
        .startsWith("--time time --zone Europe/");
    Files.write(
        folder.resolve("days"), table("date,a,b", 9, i -> "0" + (i + 1) + "/03/2026,1.5,2.5"));
    Invocation.of("inspect", "--input", folder.resolve("days"))
        .assertMistake("cannot tell", "--date-order");
  }

  @Test
  void aKeyOfTwoColumnsAndGenesInRowsAreFound() throws IOException {
    assertThat(
            advised(
                table(
                    "ts,site,unit,a,b",
                    80,
                    i ->
                        "%d,s%d,u%d,%d.5,%d.5"
                            .formatted(EPOCH + i / 4, i % 2, i / 2 % 2, i % 7, i % 5))))
        .isEqualTo("--key site,unit --time ts");
    assertThat(
            advised(table("gene_id,s1,s2,s3", 40, i -> "G%d,1.5,2.5,%d.5".formatted(i, 3 + i % 2))))
        .isEqualTo("--transpose");
  }
}
