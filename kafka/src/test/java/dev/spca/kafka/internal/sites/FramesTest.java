package dev.spca.kafka.internal.sites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.batch.internal.protocol.Message;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FramesTest {
  private static final Frame.Label LABEL = new Frame.Label(Frame.Kind.ANSWER, 1, 2, 3);

  private record Numbers(double[] values, String text) {}

  private static Message message(Random random) {
    return Message.of(
        new Numbers(random.doubles(random.nextInt(300)).toArray(), "é".repeat(random.nextInt(9))));
  }

  private static List<Message> assemble(List<byte[]> records, long limit) throws IOException {
    Assembler assembler = new Assembler();
    List<Message> messages = new ArrayList<>();
    for (byte[] record : records) {
      Frame.parse(record).flatMap(frame -> assembler.add(frame, limit)).ifPresent(messages::add);
    }
    return messages;
  }

  private static List<byte[]> records(Message message, int largest) {
    return Frame.split(LABEL, message.toBytes(), largest).stream().map(Frame::toBytes).toList();
  }

  @Test
  void aMessageSurvivesSplittingRepeatedPartsAndAnUnfinishedPredecessor() throws IOException {
    Random random = new Random(1);
    for (int trial = 0; trial < 300; trial++) {
      Message message = message(random);
      int largest = 40 + random.nextInt(500);
      List<byte[]> unfinished = records(message(random), largest);
      List<byte[]> sent = new ArrayList<>(unfinished.subList(0, random.nextInt(unfinished.size())));
      List<byte[]> parts = records(message, largest);
      for (byte[] part : parts) {
        assertThat(part.length).isLessThanOrEqualTo(largest);
        sent.addAll(Collections.nCopies(parts.size() == 1 ? 1 : 1 + random.nextInt(2), part));
      }
      assertThat(assemble(sent, 1 << 20))
          .singleElement()
          .extracting(Message::toBytes)
          .isEqualTo(message.toBytes());
    }
  }

  @Test
  void aDamagedRecordIsReadPassedOverOrRefusedButBreaksNothingElse() {
    Random random = new Random(2);
    int refused = 0;
    for (int trial = 0; trial < 5000; trial++) {
      byte[] record = records(message(random), 1 << 20).get(0);
      record[random.nextInt(Math.min(record.length, 90))] = (byte) random.nextInt();
      try {
        assemble(List.of(record), 1 << 20).forEach(message -> message.as(Numbers.class));
      } catch (IllegalArgumentException | IOException e) {
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 4500);
  }

  @Test
  void aMessageThatClaimsMoreThanTheFitNeedsIsRefusedAtItsFirstPart() {
    byte[] first = new Frame(LABEL, Integer.MAX_VALUE, 0, new byte[1]).toBytes();
    assertThatThrownBy(() -> assemble(List.of(first), 1000)).hasMessageContaining("at most 1,000");
  }

  @Test
  void aResumedAttemptTakesOverOnlyTheRoundsBeforeItsCheckpoint() {
    History first = History.begin(0);
    History second = first.resumeAt(10);
    History third = second.resumeAt(5);
    assertThat(second.includes(first.current(), 9)).isTrue();
    assertThat(second.includes(first.current(), 10)).isFalse();
    assertThat(third.includes(second.current(), 12)).isFalse();
    assertThat(third.includes(third.current(), 12)).isTrue();
    assertThat(third.fit()).isEqualTo(first.fit());
  }
}
