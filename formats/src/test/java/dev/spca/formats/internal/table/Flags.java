package dev.spca.formats.internal.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.internal.cells.Cells;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;

/** Options as a user's flags would give them, and what the tests of all formats assert. */
final class Flags {
  private Flags() {}

  /** From words such as {@code time=at}, {@code columns=a,b} and {@code transpose}. */
  static TableOptions of(String... flags) {
    OptionValues values = new OptionValues().set(InputOptions.FEATURE_LIMIT, 5000);
    for (String flag : flags) {
      String[] parts = flag.split("=", 2);
      Option<?> option =
          Stream.of(InputOptions.ALL, InputOptions.MESSAGES)
              .flatMap(group -> group.options().stream())
              .filter(each -> each.name().equals(parts[0]))
              .findFirst()
              .orElseThrow();
      set(values, option, parts.length == 1 ? "true" : parts[1]);
    }
    return InputOptions.read(values, 5000);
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

  private static <T> void set(OptionValues values, Option<T> option, String text) {
    values.set(option, option.parse(text));
  }
}
