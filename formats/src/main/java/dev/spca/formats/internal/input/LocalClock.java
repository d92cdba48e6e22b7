package dev.spca.formats.internal.input;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.sample.Sample;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;

/**
 * Reads one series' local times. When the clocks go back, an hour comes twice, and a time in it is
 * taken to be the one that is nearer to the time before it.
 */
public final class LocalClock {
  static final Section SECTION = new Section("local clock", 3);

  private long last = Sample.NO_TIME;

  /** Whether a local time, given as if it were in UTC, comes twice. */
  public static boolean comesTwice(long local, ZoneId zone) {
    return earlier(local, zone) != later(local, zone);
  }

  /** The instant of a local time, or the first of the two. */
  public static long earlier(long local, ZoneId zone) {
    return inZone(local, zone).toInstant().toEpochMilli();
  }

  private static long later(long local, ZoneId zone) {
    return inZone(local, zone).withLaterOffsetAtOverlap().toInstant().toEpochMilli();
  }

  private static ZonedDateTime inZone(long local, ZoneId zone) {
    return Instant.ofEpochMilli(local).atZone(ZoneOffset.UTC).withZoneSameLocal(zone);
  }

  /**
   * The instant of the next time. If times {@code neverRepeat}, the same one again is an hour
   * later.
   */
  public long read(long local, ZoneId zone, boolean neverRepeat) {
    long earlier = earlier(local, zone);
    long later = later(local, zone);
    boolean near = last != Sample.NO_TIME && Math.abs(last - later) <= 2 * (later - earlier);
    boolean second =
        near
            && (last == earlier
                ? neverRepeat
                : Math.abs(last - later) <= Math.abs(last - earlier)
                    && (last != later || !neverRepeat));
    last = second ? later : earlier;
    return last;
  }

  void writeTo(StateWriter out) {
    out.count(last);
  }

  void restore(StateReader in) {
    last = in.count();
  }
}
