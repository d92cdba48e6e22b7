package dev.spca.core;

import java.util.Locale;

/** What is done to a row of counts before it is learned or scored. */
public enum Transform {
  NONE,
  /** log(1 + x). */
  LOG,
  /** log(1 + 10⁴·x / the row's total), which evens out rows of different depth. */
  LOG_NORMALIZE;

  /** The name as flags and records spell it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
