package dev.spca.formats.internal.survey;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.cells.Texts;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks through one key's rows for features that need --counters or --missing, and advises each
 * flag once. It judges windows of rows: the first four, and then one in sixteen. Between those it
 * keeps nothing for any feature.
 */
public final class FlagAdvisor {
  public static final Section SECTION = new Section("flag advice", 3);

  private static final int WINDOW = 256;
  private static final int FIRST_WINDOWS = 4;
  private static final int ONE_WINDOW_IN = 16;
  private static final int FEWEST_VALUES = 64;

  /** A key's first rows are passed over, so that a flood of keys with a row or two stays small. */
  private static final int FIRST_ROW = 8;

  /**
   * What devices and loggers commonly send for "no value". All but the last ascend, and stored
   * state has their places.
   */
  private static final double[] CODES = {
    -999_999, -99_999, -32_768, -32_767, -9999.9, -9999, -999.99, -999.9, -999.25, -999, -200, -127,
    -99.9, -99, 999.9, 9999, 9999.9, 32_767, 65_535, 99_999, 999_999, 85
  };

  private static final double HALF_OF_32_BITS = 0x1p31;

  /**
   * A flag that some features seem to need.
   *
   * @param values what to give it
   */
  public record Finding(String flag, List<String> values, List<String> features) {

    public String describe() {
      return Texts.list(features)
          + (flag.equals("--counters")
              ? ": only ever rises, like a counter, which hides its faults; --counters learns its increase from row to row, and --exclude leaves it out"
              : ": has %1$s far from its other values; if that means \"no value\", give --missing %1$s"
                  .formatted(String.join(",", values)));
    }
  }

  /** A feature's values in the current window; all but the last two fields leave out codes. */
  private static final class Evidence {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;

    /** The size of every rise so far; NaN once two have differed. */
    float step;

    short values;

    /** Negative once a value has fallen. */
    short rises;

    byte code;
    byte codes;

    void add(double value) {
      int found =
          value == 85
              ? CODES.length - 1
              : Math.abs(value) >= 99 ? Arrays.binarySearch(CODES, 0, CODES.length - 1, value) : -1;
      if (found >= 0 && value != highest + step) {
        code = codes == 0 ? (byte) found : code;
        codes = (byte) Math.min(Byte.MAX_VALUE, codes + (found == code ? 1 : 0));
      } else if (!Double.isNaN(value)) {
        if (rises >= 0 && highest < 2 * HALF_OF_32_BITS && value < highest - HALF_OF_32_BITS) {
          highest = value; // it has wrapped
        } else if (value < highest) {
          rises = -1;
        } else if (values > 0 && value > highest && rises >= 0) {
          float rise = (float) (value - highest);
          step = rises == 0 || Math.abs(rise - step) <= 1e-4 * step ? rise : Float.NaN;
          rises++;
        }
        lowest = Math.min(lowest, value);
        highest = Math.max(highest, value);
        values++;
      }
    }

    /** Equal steps are those of a row number or a clock, whose increase says nothing. */
    boolean isCounter() {
      return values >= FEWEST_VALUES && lowest >= 0 && 4 * rises >= values && Float.isNaN(step);
    }

    /** A code counts if it repeats, and lies far from the other values or has the wrong sign. */
    boolean hasCode() {
      double value = CODES[code];
      double distance = Math.max(lowest - value, value - highest);
      return codes >= 2
          && values >= FEWEST_VALUES / 2
          && highest > lowest
          && (distance > 2 * (highest - lowest) || (value < 0 && lowest >= 0));
    }
  }

  private Evidence[] window = {};
  private boolean advisedCounters;
  private boolean advisedMissing;

  /**
   * Looks at a row, and returns any advice that is new.
   *
   * @param row how many rows came before it
   */
  public List<String> look(long row, double[] values, List<String> features) {
    long number = row / WINDOW;
    if (row < FIRST_ROW
        || (number >= FIRST_WINDOWS && number % ONE_WINDOW_IN != 0)
        || (advisedCounters && advisedMissing)) {
      return List.of();
    }
    if (window.length != values.length) {
      Evidence[] before = window;
      window = new Evidence[values.length];
      Arrays.setAll(window, j -> j < before.length ? before[j] : new Evidence());
    }
    for (int j = 0; j < values.length; j++) {
      window[j].add(values[j]);
    }
    return row % WINDOW == WINDOW - 1 ? conclude(features) : List.of();
  }

  /** Judges the rows since the last window, as at the end of the input. */
  public List<String> conclude(List<String> features) {
    List<Finding> news =
        findings(window, features).stream()
            .filter(each -> !(each.flag.equals("--counters") ? advisedCounters : advisedMissing))
            .toList();
    window = new Evidence[0];
    advisedCounters |= news.stream().anyMatch(each -> each.flag.equals("--counters"));
    advisedMissing |= news.stream().anyMatch(each -> each.flag.equals("--missing"));
    return news.stream().map(Finding::describe).toList();
  }

  /** What each feature's first values show, all in one window. */
  public static List<Finding> survey(Map<String, double[]> columns) {
    List<Evidence> seen = new ArrayList<>();
    for (double[] values : columns.values()) {
      Evidence evidence = new Evidence();
      Arrays.stream(values).limit(Short.MAX_VALUE).forEachOrdered(evidence::add);
      seen.add(evidence);
    }
    return findings(seen.toArray(Evidence[]::new), List.copyOf(columns.keySet()));
  }

  private static List<Finding> findings(Evidence[] seen, List<String> features) {
    List<String> counters =
        IntStream.range(0, seen.length)
            .filter(j -> seen[j].isCounter())
            .mapToObj(features::get)
            .toList();
    int[] coded = Vectors.where(seen.length, j -> seen[j].hasCode());
    List<String> codes =
        Arrays.stream(coded)
            .mapToObj(
                j -> BigDecimal.valueOf(CODES[seen[j].code]).stripTrailingZeros().toPlainString())
            .distinct()
            .toList();
    return Stream.of(
            new Finding("--counters", counters, counters),
            new Finding("--missing", codes, Arrays.stream(coded).mapToObj(features::get).toList()))
        .filter(finding -> !finding.values.isEmpty())
        .toList();
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return bytes(window.length);
  }

  /** Roughly the most heap that an advisor takes by the time it has been shown so many rows. */
  public static long mostBytes(long rows, int features) {
    return bytes(rows > FIRST_ROW ? features : 0);
  }

  private static long bytes(int features) {
    return 40 + 44L * features;
  }

  /**
   * {@code advisedCounters:int8 · advisedMissing:int8 · count:int32 · (lowest:float64 ·
   * highest:float64 · step:float32 · values:int16 · rises:int16 · code:int8 · codes:int8)…}
   */
  public void writeTo(StateWriter out) {
    out.flag(advisedCounters);
    out.flag(advisedMissing);
    out.integer(window.length);
    for (Evidence each : window) {
      out.number(each.lowest);
      out.number(each.highest);
      out.integer(Float.floatToRawIntBits(each.step));
      out.integer(each.values << 16 | (each.rises & 0xffff));
      out.small(each.code).small(each.codes);
    }
  }

  public static FlagAdvisor readFrom(StateReader in) {
    FlagAdvisor advisor = new FlagAdvisor();
    advisor.advisedCounters = in.flag();
    advisor.advisedMissing = in.flag();
    advisor.window = new Evidence[in.integer()];
    for (int j = 0; j < advisor.window.length; j++) {
      Evidence each = new Evidence();
      each.lowest = in.number();
      each.highest = in.number();
      each.step = Float.intBitsToFloat(in.integer());
      int both = in.integer();
      each.values = (short) (both >> 16);
      each.rises = (short) both;
      each.code = in.small();
      each.codes = in.small();
      advisor.window[j] = each;
    }
    return advisor;
  }
}
