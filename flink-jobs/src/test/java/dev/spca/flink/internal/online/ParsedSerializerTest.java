package dev.spca.flink.internal.online;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;

class ParsedSerializerTest {
  private static final List<String> TEXTS =
      List.of(
          "", "pump", "?", "température", "温度", "\ud83d\ude00", "half \ud800", "x".repeat(70_000));

  private final RandomGenerator random = new SplittableRandom(1);

  @Test
  void anyRunOfRecordsArrivesAsItWasSent() throws IOException {
    List<Parsed> sent = Stream.generate(this::anyRecord).limit(400).toList();
    DataOutputSerializer wire = new DataOutputSerializer(1 << 16);
    TypeSerializer<Parsed> sender = new ParsedSerializer();
    for (Parsed each : sent) {
      sender.serialize(each, wire);
    }

    DataInputDeserializer in = new DataInputDeserializer(wire.getCopyOfBuffer());
    TypeSerializer<Parsed> receiver = sender.duplicate();
    for (Parsed each : sent) {
      assertThat(receiver.deserialize(in))
          .usingRecursiveComparison()
          .withEqualsForType(Arrays::equals, double[].class)
          .isEqualTo(each);
    }
    assertThat(in.available()).isZero();
  }

  @Test
  void aReceiverNeedsNoEarlierRecordAndSharesNamesThatRepeat() throws IOException {
    Sample sample =
        new Sample("k", new double[2], List.of("a", "b"), new Origin("t", 0, 0), new byte[0]);
    ParsedSerializer sender = new ParsedSerializer();
    sender.serialize(sample, new DataOutputSerializer(64));
    DataOutputSerializer wire = new DataOutputSerializer(64);
    sender.serialize(sample, wire);
    sender.serialize(sample, wire);

    ParsedSerializer receiver = new ParsedSerializer();
    DataInputDeserializer in = new DataInputDeserializer(wire.getCopyOfBuffer());
    List<String> first = ((Sample) receiver.deserialize(in)).names();

    assertThat(first)
        .containsExactly("a", "b")
        .isSameAs(((Sample) receiver.deserialize(in)).names());
  }

  private Parsed anyRecord() {
    Origin origin = new Origin(text(), random.nextInt(9), random.nextLong());
    byte[] excerpt = new byte[random.nextInt(5)];
    random.nextBytes(excerpt);
    Envelope envelope = new Envelope(text(), origin, excerpt, random.nextLong());
    return switch (random.nextInt(4)) {
      case 0 -> envelope.accept(values(), names());
      case 1 ->
          RawSample.of(envelope, Stream.generate(this::part).limit(1 + random.nextInt(3)).toList());
      case 2 -> envelope.reject(RejectionCause.MALFORMED, text());
      default -> new Notice(text(), text(), text(), origin);
    };
  }

  private RawSample.Part part() {
    List<RawSample.Cell> cells =
        IntStream.range(0, random.nextInt(3))
            .mapToObj(
                j ->
                    new RawSample.Cell(
                        j, j == 0 ? CellKind.TEXT : CellKind.BOOLEAN, text(), text()))
            .toList();
    return new RawSample.Part(
        names(),
        values(),
        cells,
        random.nextBoolean(),
        random.nextLong(),
        random.nextBoolean() ? text() : null);
  }

  private double[] values() {
    return random.doubles(random.nextInt(40)).map(x -> x < 0.1 ? Double.NaN : x).toArray();
  }

  private List<String> names() {
    return Stream.generate(this::text).limit(random.nextInt(3)).toList();
  }

  private String text() {
    return TEXTS.get(random.nextInt(TEXTS.size()));
  }
}
