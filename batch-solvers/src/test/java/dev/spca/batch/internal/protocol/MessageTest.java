package dev.spca.batch.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.internal.data.Header;
import dev.spca.core.internal.linalg.Matrix;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessageTest {
  private record Count(long rows) {}

  private record Reply(
      double[] numbers,
      @Merge(Merge.Rule.SIDE_BY_SIDE) Matrix columns,
      @Merge(Merge.Rule.FIRST) Optional<String> word,
      Count count) {}

  private record Everything(
      Matrix matrix,
      int[][] indices,
      boolean flag,
      OptionalDouble none,
      Merge.Rule choice,
      List<Count> counts,
      Map<String, Double> named,
      Optional<Count> absent) {}

  private static Message reply(double value, String... word) {
    return Message.of(
        new Reply(
            new double[] {value, -0.0, Double.MIN_VALUE},
            Matrix.ofRows(new double[] {value}, new double[] {2}),
            Stream.of(word).findAny(),
            new Count(1L << 40)));
  }

  private static Message fromHex(String hex) throws IOException {
    return Message.fromBytes(HexFormat.of().parseHex(hex.replace(" ", "")));
  }

  @Test
  void theBytesOfVersionTwoNameEachFieldAndNoClass() {
    record Small(@Merge(Merge.Rule.FIRST) List<String> a, Count b) {}
    String hex =
        "02 00000002"
            + " 00000001 61 02 4c 00000001 54 00000002 c3a9"
            + " 00000001 62 00 4d 00000001"
            + " 00000004 726f7773 00 4e 00000001 00000001 3ff0000000000000";

    assertThat(
            HexFormat.of().formatHex(Message.of(new Small(List.of("é"), new Count(1))).toBytes()))
        .isEqualTo(hex.replace(" ", ""));
  }

  @Test
  void aMessageOfVersionOneCanBeSavedAgainBeforeItIsRead() throws IOException {
    Message old =
        fromHex(
            "01 00000003 57 00000001 00000002 c3a9 57 00000002 00000001 78 00000001 79 57 00000001 00000001 31");

    assertThat(Message.fromBytes(old.toBytes()).as(Header.class))
        .isEqualTo(new Header("é", List.of("x", "y"), 1));
  }

  @Test
  void everyTypeSurvivesItsBytesAndAMessageKnowsTheirNumber() throws IOException {
    Everything sent =
        new Everything(
            Matrix.gaussian(1001, 10, new SplittableRandom(1)),
            new int[][] {{}, {3, -1}},
            true,
            OptionalDouble.empty(),
            Merge.Rule.FIRST,
            List.of(new Count(1L << 53)),
            Map.of("温度", -0.5, "", 0.0),
            Optional.empty());
    Message message = Message.of(sent);

    assertThat(message.bytes()).isEqualTo(message.toBytes().length);
    assertThat(Message.fromBytes(message.toBytes()).as(Everything.class))
        .usingRecursiveComparison()
        .isEqualTo(sent);
  }

  @Test
  void fieldsAreFoundByNameAndCheckedForTheirType() {
    record Reordered(Count count, double[] numbers) {}
    record Whole(int numbers) {}

    assertThat(reply(1).as(Reordered.class).count().rows()).isEqualTo(1L << 40);
    assertThatThrownBy(() -> reply(1).as(Count.class)).hasMessage("a message lacks the field rows");
    assertThatThrownBy(() -> reply(1).as(Whole.class))
        .hasMessage("the field numbers of a message is not of type int");
  }

  @ParameterizedTest
  @CsvSource({
    "09 00000000, 'version 1 or 2, found 9'",
    "02 00000000 00, more bytes",
    "02 7fffffff, shorter",
    "02 00000001 7fffffff, shorter",
    "02 00000001 00000000 00 4e 7fffffff 7fffffff, shorter",
    "01 00000001 53 00010000 00010000, shorter",
    "02 00000001 00000000 00 4c ffffffff, expected a length",
    "02 00000001 00000000 07, unknown rule",
    "02 00000002 00000000 00 4d 00000000 00000000 00 4d 00000000, repeated"
  })
  void malformedBytesAreRefusedBeforeAnythingIsAllocated(String hex, String reason) {
    assertThatThrownBy(() -> fromHex(hex))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> fromHex("02 00000001 00000000 00" + "4c00000001".repeat(100_000)))
        .hasMessageContaining("nested");
    assertThatThrownBy(() -> fromHex("01000000014d".repeat(100_000)))
        .hasMessageContaining("nested");
  }

  @Test
  void eachFieldIsMergedByItsDeclaredRule() {
    Reply sum =
        Reduce.all(List.of(Message.EMPTY, reply(1), reply(2, "b"), reply(4, "c"))).as(Reply.class);

    assertThat(sum.numbers()[0]).isEqualTo(7);
    assertThat(sum.columns().row(0)).containsExactly(1, 2, 4);
    assertThat(sum.word()).contains("b");
    assertThat(sum.count().rows()).isEqualTo(3L << 40);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 9, 64, 65, 600})
  void repliesAreAddedInGroupsOfEight(int sites) {
    record Terms(double large, double plain, double small) {}
    List<Message> level =
        new SplittableRandom(sites)
            .doubles(sites, -30, 30)
            .mapToObj(x -> Message.of(new Terms(Math.sinh(x), x, Math.sin(x))))
            .toList();
    Message sum = Reduce.all(level);

    while (level.size() > 1) {
      List<Message> groups = new ArrayList<>();
      for (int from = 0; from < level.size(); from += 8) {
        List<Message> group = level.subList(from, Math.min(level.size(), from + 8));
        groups.add(group.stream().reduce(Message::combine).orElseThrow());
      }
      level = groups;
    }

    assertThat(sum.toBytes()).isEqualTo(level.get(0).toBytes());
  }
}
