package dev.spca.formats.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.input.MessageMemories;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.PackedDoubles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SampleParserTest {
  private static final Origin ORIGIN = new Origin("samples", 0, 7);

  private SampleParser parser;
  private MessageMemories keys;

  SampleParserTest() {
    use(SampleOptions.defaults());
  }

  private void use(SampleOptions options) {
    parser = new SampleParser(options);
    keys = new MessageMemories(options, parser.report().leftOut(), List.of());
  }

  private Parsed parse(byte @Nullable [] key, byte @Nullable [] value, boolean packed) {
    List<Parsed> results =
        keys.resolveAll(parser.parse(key, value, packed, Sample.NO_TIME, ORIGIN));
    assertThat(results).hasSize(1);
    return results.get(0);
  }

  private Parsed parse(String value) {
    return parse("pump".getBytes(UTF_8), value.getBytes(UTF_8), false);
  }

  private Parsed parsePacked(double... values) {
    return parse(null, PackedDoubles.encode(values), true);
  }

  private static RejectionCause cause(Parsed parsed) {
    return ((Rejection) parsed).cause();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1.5,null,-3e2]",
        " [ 1.5 , NaN, -300 ]\n",
        "1.5,,-300",
        "1.5, NA, \"-300\"\r\n",
        "{\"a\":1.5,\"b\":null,\"c\":-300}",
        "\ufeff[1.5,\"NA\",\"-300\"]"
      })
  void everyTextEncodingGivesTheSameValues(String value) {
    Sample sample = (Sample) parse(value);
    assertThat(sample.key()).isEqualTo("pump");
    assertThat(sample.values()).containsExactly(1.5, Double.NaN, -300);
  }

  @Test
  void packedDoublesAreLittleEndianAndHaveTheDefaultKeyWithoutOne() {
    Sample sample = (Sample) parse(null, HexFormat.of().parseHex("000000000000f83f"), true);
    assertThat(sample.values()).containsExactly(1.5);
    assertThat(sample.key()).isEqualTo("default");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {                | MALFORMED
          [1,2             | MALFORMED
          [1,2]]           | MALFORMED
          [1,2] [3,4]      | MALFORMED
          [1,,2]           | MALFORMED
          null             | MALFORMED
          not numbers      | MALFORMED
          1;2;3            | MALFORMED
          1,"2             | MALFORMED
          {"a":1,"a":2}    | MALFORMED
          []               | WRONG_WIDTH
          {}               | WRONG_WIDTH
          [1,"high"]       | NOT_A_NUMBER
          [1,true]         | NOT_A_NUMBER
          [[1,2]]          | NOT_A_NUMBER
          1,"1,234"        | NOT_A_NUMBER
          [1,Infinity]     | OUT_OF_RANGE
          [1,-1e999]       | OUT_OF_RANGE
          1,-inf           | OUT_OF_RANGE
          {"a":-1e200}     | OUT_OF_RANGE
          """)
  void badValuesAreRejectedForTheirCause(String value, RejectionCause expected) {
    assertThat(cause(parse(value))).isEqualTo(expected);
    assertThat(((Sample) parse("{\"a\":1}")).values()).containsExactly(1);
  }

  @Test
  void badRecordsAreRejectedForTheirCause() {
    byte[] row = "[1]".getBytes(UTF_8);
    assertThat(cause(parse(null, null, false))).isEqualTo(RejectionCause.TOMBSTONE);
    assertThat(cause(parse(new byte[257], row, false))).isEqualTo(RejectionCause.BAD_KEY);
    assertThat(cause(parse(new byte[] {-1}, row, false))).isEqualTo(RejectionCause.BAD_KEY);
    assertThat(cause(parse(null, row, true))).isEqualTo(RejectionCause.MALFORMED);
    assertThat(cause(parse("[".repeat(20_000)))).isEqualTo(RejectionCause.MALFORMED);
    assertThat(cause(parsePacked(new double[5_001]))).isEqualTo(RejectionCause.TOO_LARGE);
    assertThat(cause(parsePacked(Double.NEGATIVE_INFINITY))).isEqualTo(RejectionCause.OUT_OF_RANGE);
    Parsed huge = parse("1,".repeat(600_000));
    assertThat(cause(huge)).isEqualTo(RejectionCause.TOO_LARGE);
    assertThat(huge.excerpt()).hasSize(Parsed.EXCERPT_BYTES);
  }

  @Test
  void packedDoublesWithoutTheirHeaderAreToldOfIt() {
    Parsed parsed = parse(null, PackedDoubles.encode(new double[] {1, 2}), false);
    assertThat(((Rejection) parsed).reason()).contains(PackedDoubles.CONTENT_TYPE);
  }

  @Test
  void columnsNamePositionsAndChooseFields() {
    use(
        SampleOptions.defaults()
            .withColumns(List.of("time", "b", "a"))
            .withExclude(List.of("TIME")));
    for (String value : List.of("noon,1,2", "[0,1,2]", "{\"A\":2,\"note\":{\"x\":[]},\"b\":1}")) {
      Sample sample = (Sample) parse(value);
      assertThat(sample.names()).containsExactly("b", "a");
      assertThat(sample.values()).containsExactly(1, 2);
    }
    assertThat(((Rejection) parse("[1,2]")).reason()).isEqualTo("expected 3 values, found 2");
    assertThat(cause(parse("{\"z\":1}"))).isEqualTo(RejectionCause.UNKNOWN_FEATURE);
  }

  @Test
  void objectsWithTheSameFieldsShareTheirNames() {
    List<String> names = ((Sample) parse("{\"a\":1,\"b\":2}")).names();
    parse("{\"c\":1}");
    assertThat(((Sample) parse("{\"a\":3,\"b\":4}")).names()).isSameAs(names);
  }

  @Test
  void damagedRecordsNeverThrowAndNeverGiveAnUnusableValue() {
    Random random = new Random(3);
    String[] seeds = {"[1.5,null,-3e2]", "{\"a\":1.5,\"b\":[2],\"c\":\"x\"}", "1e149,\"2\",NA"};
    for (int i = 0; i < 20_000; i++) {
      byte[] bytes = seeds[i % seeds.length].getBytes(UTF_8);
      for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
        int from = random.nextInt(bytes.length);
        bytes[random.nextInt(bytes.length)] =
            random.nextBoolean() ? bytes[from] : (byte) random.nextInt();
      }
      byte[] cut = Arrays.copyOf(bytes, bytes.length - random.nextInt(2));
      if (parse(null, cut, i % 7 == 0) instanceof Sample sample) {
        assertThat(Arrays.stream(sample.values())).isNotEmpty().allMatch(Cells::usable);
      }
    }
  }

  @Test
  void samplesMatchAKeysFeaturesByNameOrByPosition() {
    FeatureMatcher matcher = new FeatureMatcher();
    List<String> features = List.of("a", "b", "c");
    Function<String, Parsed> match = value -> matcher.match((Sample) parse(value), features);
    assertThat(((Sample) match.apply("{\"c\":3,\"a\":1}")).values())
        .containsExactly(1, Double.NaN, 3);
    assertThat(((Sample) match.apply("[1,2,3]")).values()).containsExactly(1, 2, 3);
    assertThat(cause(match.apply("{\"d\":3}"))).isEqualTo(RejectionCause.UNKNOWN_FEATURE);
    assertThat(cause(match.apply("[1,2]"))).isEqualTo(RejectionCause.WRONG_WIDTH);
  }
}
