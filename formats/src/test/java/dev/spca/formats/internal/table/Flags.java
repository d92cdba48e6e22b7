package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;

/** Options as a user's flags would give them, and what the tests of all formats assert. */
final class Flags {
  private Flags() {}

  /** From words such as {@code time=at} and {@code columns=a,b}. */
  static TableOptions of(String... flags) {
    Map<String, String> given = new HashMap<>();
    for (String flag : flags) {
      String[] parts = flag.split("=", 2);
      given.put(parts[0], parts[parts.length - 1]);
    }
    Function<String, List<String>> list =
        name -> given.containsKey(name) ? List.of(given.get(name).split(",", -1)) : List.of();
    FieldOptions fields =
        new FieldOptions(
            given.get("time"),
            null,
            list.apply("names-from"),
            given.get("values-from"),
            list.apply("missing"));
    return TableOptions.defaults()
        .withKey(given.get("key"))
        .withTranspose(given.containsKey("transpose"))
        .withSamples(
            SampleOptions.defaults()
                .withColumns(list.apply("columns"))
                .withExclude(list.apply("exclude"))
                .withFeatureLimit(Integer.parseInt(given.getOrDefault("feature-limit", "5000")))
                .with(fields));
  }

  static void assertRefused(String text, TableOptions options, String... words) {
    assertThatThrownBy(() -> Reading.of(text, options))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  /**
   * Damages copies of a file with bytes of {@code alphabet}. Some must be read, and some refused.
   */
  static void assertSurvivesDamage(byte[] file, byte[] alphabet, TableOptions options) {
    Random random = new Random(1);
    int refused = 0;
    int trials = Integer.getInteger("damages", 200);
    for (int i = 0; i < trials; i++) {
      byte[] damaged =
          Arrays.copyOf(file, i % 10 == 0 ? random.nextInt(1, file.length) : file.length);
      for (int hits = random.nextInt(1, 4); hits > 0; hits--) {
        damaged[random.nextInt(damaged.length)] = alphabet[random.nextInt(alphabet.length)];
      }
      try {
        assertThat(Reading.of(damaged, options).samples())
            .allMatch(sample -> Arrays.stream(sample.values()).allMatch(Cells::usable));
      } catch (InvalidInputException e) {
        refused++;
      }
    }
    assertThat(refused).isStrictlyBetween(0, trials);
  }
}
