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
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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
}
