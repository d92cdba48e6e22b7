package dev.spca.formats.internal.input;

import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.sample.Sample;
import java.util.Arrays;

/** The usual time between one key's rows, which is the median of the last few. */
public final class RowSpacing {
  static final Section SECTION = new Section("row spacing", 3);

  private static final int KEPT = 5;

  private long last = Sample.NO_TIME;
  private double[] steps = {};

  /**
   * Takes a row's time, and returns how many usual steps it is after the last; less than 0 if it is
   * before.
   */
  public long advance(long time) {
    long before = last;
    last = time;
    if (before == Sample.NO_TIME || time == Sample.NO_TIME) {
      return 1;
    }
    if (time <= before) {
      return time < before ? -1 : 0;
    }
    long passed = stepsIn((double) time - (double) before);
    steps = Arrays.copyOfRange(steps, steps.length < KEPT ? 0 : 1, steps.length + 1);
    steps[steps.length - 1] = (double) time - (double) before;
    return passed;
  }

  /** How many usual steps so many milliseconds are; at least 1, and 1 while none is known. */
  long stepsIn(double millis) {
    return steps.length == 0 ? 1 : Math.max(1, Math.round(millis / Vectors.median(steps.clone())));
  }

  void writeTo(StateWriter out) {
    out.count(last).doubles(steps);
  }

  void restore(StateReader in) {
    last = in.count();
    steps = in.doubles();
  }
}
