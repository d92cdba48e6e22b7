package dev.spca.batch.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.internal.linalg.Matrix;
import java.io.EOFException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessageTest {
  private static Message sample(double value, String... words) {
    return Message.writer()
        .numbers(value, -0.0, Double.MIN_VALUE)
        .columns(Matrix.ofRows(new double[] {value}, new double[] {2}))
        .words(List.of(words))
        .message(Message.writer().count(1L << 40).finish())
        .finish();
  }

  @Test
  void bytesOfVersionOneStayAsTheyAre() throws IOException {
    Message message =
        Message.writer()
            .number(1)
            .word("é")
            .message(Message.EMPTY)
            .columns(Matrix.zeros(3, 0))
            .finish();
    String hex =
        "0100000004"
            + "5300000001000000013ff0000000000000"
            + "570000000100000002c3a9"
            + "4d0100000000"
            + "430000000300000000";

    assertThat(HexFormat.of().formatHex(message.toBytes())).isEqualTo(hex);
    assertThat(Message.fromBytes(HexFormat.of().parseHex(hex)).toBytes())
        .isEqualTo(message.toBytes());
  }

  @Test
  void aLargeMessageSurvivesItsBytesAndKnowsTheirNumber() throws IOException {
    Matrix matrix = Matrix.gaussian(1001, 10, new SplittableRandom(1));
    Message message = Message.writer().matrix(matrix).message(sample(3, "温度", "")).finish();

    MessageReader back = Message.fromBytes(message.toBytes()).reader();

    assertThat(message.bytes()).isEqualTo(message.toBytes().length);
    assertThat(back.matrix().data()).isEqualTo(matrix.data());
    assertThat(back.message().toBytes()).isEqualTo(sample(3, "温度", "").toBytes());
  }

  @Test
  void anotherVersionAndACutMessageAreRefused() {
    byte[] bytes = sample(1, "a").toBytes();
    byte[] cut = Arrays.copyOf(bytes, bytes.length - 1);
    bytes[0] = 9;

    assertThatThrownBy(() -> Message.fromBytes(bytes))
        .hasMessage("expected a message of version 1, found 9");
    assertThatThrownBy(() -> Message.fromBytes(cut)).isInstanceOf(EOFException.class);
  }

  @Test
  void combiningAddsNumbersAppendsColumnsAndKeepsTheFirstWords() {
    MessageReader sum =
        Reduce.all(List.of(Message.EMPTY, sample(1), sample(2, "b"), sample(4, "c"))).reader();

    assertThat(sum.number()).isEqualTo(7);
    assertThat(sum.columns().row(0)).containsExactly(1, 2, 4);
    assertThat(sum.words()).containsExactly("b");
    assertThat(sum.message().reader().count()).isEqualTo(3L << 40);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 9, 64, 65, 600})
  void repliesAreAddedInGroupsOfEight(int sites) {
    List<Message> level =
        new SplittableRandom(sites)
            .doubles(sites, -30, 30)
            .mapToObj(x -> Message.writer().numbers(Math.sinh(x), x, Math.sin(x)).finish())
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
