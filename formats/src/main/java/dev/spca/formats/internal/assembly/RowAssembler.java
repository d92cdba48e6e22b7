package dev.spca.formats.internal.assembly;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes one key's rows of its readings. A row holds the mean of each name's readings at one time,
 * or in one interval, and closes when the {@linkplain KeyTime key's time} has passed it. The rows
 * depend on the readings and their order alone.
 */
public final class RowAssembler {
  public static final Section SECTION = new Section("open rows", 3);

  /** All that the lateness can span, and room for some that are dated ahead. */
  public static final int MAX_OPEN_ROWS = Intervals.MAX_OPEN + 24;

  /** Of all a key's open rows together. */
  public static final int MAX_OPEN_VALUES = 500_000;

  /** Three million years, so that no sum of times and durations overflows. */
  private static final long MAX_TIME = 100_000_000_000_000_000L;

  private final NavigableMap<Long, OpenRow> open = new TreeMap<>();
  private final KeyTime time;
  private final HeldValues held;
  private int openValues;
  private long openBytes;

  public RowAssembler() {
    this(new HeldValues());
  }

  /** One that carries on with the values that another has held. */
  public RowAssembler(HeldValues held) {
    this(new KeyTime(), held);
  }

  private RowAssembler(KeyTime time, HeldValues held) {
    this.time = time;
    this.held = held;
  }

  /** Takes a reading, and gives {@code out} the rows that it closes and whatever is set aside. */
  public void add(Sample reading, SampleOptions options, Consumer<Parsed> out) {
    Rejection rejection = place(reading, options);
    if (rejection != null) {
      out.accept(rejection);
      return;
    }
    Intervals intervals = options.intervals();
    while (!open.isEmpty() && time.hasPassed(open.firstKey(), intervals)) {
      closeFirst(options, out);
    }
    while (open.size() > MAX_OPEN_ROWS || (openValues > MAX_OPEN_VALUES && open.size() > 1)) {
      makeRoom(intervals.rowOf(reading.time()), options, out);
    }
  }

  /** Closes every open row, for when no more readings will come. */
  public void flush(SampleOptions options, Consumer<Parsed> out) {
    while (!open.isEmpty()) {
      closeFirst(options, out);
    }
  }

  /** Whether an open row has more than one value for some name. */
  public boolean hasRepeats() {
    return open.values().stream().anyMatch(OpenRow::hasRepeats);
  }

  /** Adds a reading to its row, or else says why not. */
  private @Nullable Rejection place(Sample reading, SampleOptions options) {
    Rejection fault = faultOf(reading);
    if (fault != null) {
      return fault;
    }
    long start = options.intervals().rowOf(reading.time());
    OpenRow existing = open.get(start);
    OpenRow row = existing != null ? existing : new OpenRow(reading);
    if (!row.fits(reading)) {
      return reading.reject(
          RejectionCause.WRONG_WIDTH,
          "values without names can share a row only with as many others without names");
    }
    List<String> names = reading.namesOrPositions();
    int size = row.sizeWith(names);
    if (size > options.featureLimit()) {
      return reading.reject(
          RejectionCause.TOO_LARGE, "its row would have " + options.tooManyFeatures(size));
    }
    if (!time.admits(reading.time(), options.intervals())) {
      return reading.reject(
          RejectionCause.OUT_OF_RANGE,
          "late: the reading is of %s, and its key has reached %s; --lateness keeps rows open longer"
              .formatted(Instant.ofEpochMilli(reading.time()), Instant.ofEpochMilli(time.now())));
    }
    if (existing != null) {
      count(row, -1);
    }
    row.add(names, reading.values(), reading.time(), options.fields());
    count(row, 1);
    open.put(start, row);
    return null;
  }

  /** Why no row can take this reading, or null. */
  public static @Nullable Rejection faultOf(Sample reading) {
    if (reading.time() == Sample.NO_TIME) {
      return reading.reject(
          RejectionCause.MALFORMED, "the reading has no time, and so no row; give --time");
    }
    if (Math.abs(reading.time()) > MAX_TIME) {
      return reading.reject(RejectionCause.OUT_OF_RANGE, "its time is millions of years away");
    }
    try {
      for (String name : reading.names()) {
        Limits.requireName(name);
      }
      return null;
    } catch (BadMessage e) {
      return e.rejecting(reading.envelope());
    }
  }

  /**
   * Gives up the row that is furthest ahead, or else closes the oldest early. The newest reading's
   * row stays, since it may be the start of a real jump.
   */
  private void makeRoom(long newest, SampleOptions options, Consumer<Parsed> out) {
    long last =
        open.lastKey() == newest ? Objects.requireNonNull(open.lowerKey(newest)) : open.lastKey();
    if (!time.isAhead(last, options.intervals())) {
      closeFirst(options, out);
      return;
    }
    OpenRow row = Objects.requireNonNull(open.remove(last));
    count(row, -1);
    out.accept(
        row.reject(
            RejectionCause.OUT_OF_RANGE,
            "the readings of %s are far ahead of their key's others, and too many such rows wait; check the sender's clock"
                .formatted(Instant.ofEpochMilli(last))));
  }

  private void closeFirst(SampleOptions options, Consumer<Parsed> out) {
    Map.Entry<Long, OpenRow> first = open.pollFirstEntry();
    count(first.getValue(), -1);
    time.closed(first.getKey());
    Sample row = first.getValue().close(first.getKey());
    if (options.intervals().hold().isZero()) {
      out.accept(row);
    } else {
      held.fill(row, first.getValue().lastReadings(), options, out);
    }
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 300 + openBytes + held.bytes();
  }

  /** The most by which a reading with these names can add to {@link #bytes}. */
  public static long growthBy(List<String> names) {
    return OpenRow.EMPTY_BYTES + OpenRow.bytes(names);
  }

  /** Adds a row to the totals, or with a {@code sign} of −1 takes it off. */
  private void count(OpenRow row, int sign) {
    openValues += sign * row.size();
    openBytes += sign * row.bytes();
  }

  /** {@code keyTime · rows:int32 · (time:int64 · openRow)… · heldValues} */
  public void writeTo(StateWriter out) {
    time.writeTo(out);
    out.integer(open.size());
    open.forEach((start, row) -> row.writeTo(out.count(start)));
    out.section(HeldValues.SECTION, held::writeTo);
  }

  public static RowAssembler readFrom(StateReader in) {
    RowAssembler assembler = new RowAssembler(KeyTime.readFrom(in), new HeldValues());
    for (int left = in.integer(); left > 0; left--) {
      long start = in.count();
      OpenRow row = OpenRow.readFrom(in);
      assembler.open.put(start, row);
      assembler.count(row, 1);
    }
    in.restore(HeldValues.SECTION, assembler.held::restore);
    return assembler;
  }
}
