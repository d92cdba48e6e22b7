package dev.spca.formats.internal.assembly;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Intervals;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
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
 *
 * <pre>
 * state = version:int32 · keyTime · rows:int32 · (time:int64 · openRow)…
 * </pre>
 */
public final class RowAssembler {
  /** All that the lateness can span, and room for some that are dated ahead. */
  public static final int MAX_OPEN_ROWS = Intervals.MAX_OPEN + 24;

  /** Of all a key's open rows together. */
  public static final int MAX_OPEN_VALUES = 500_000;

  public static final int MAX_NAME_LENGTH = 1024;

  /** Three million years, so that no sum of times and durations overflows. */
  private static final long MAX_TIME = 100_000_000_000_000_000L;

  private static final int VERSION = 1;

  private final NavigableMap<Long, OpenRow> open = new TreeMap<>();
  private final KeyTime time;
  private int openValues;

  public RowAssembler() {
    this(new KeyTime());
  }

  private RowAssembler(KeyTime time) {
    this.time = time;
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
      closeFirst(out);
    }
    while (open.size() > MAX_OPEN_ROWS || (openValues > MAX_OPEN_VALUES && open.size() > 1)) {
      makeRoom(intervals.rowOf(reading.time()), intervals, out);
    }
  }

  /** Closes every open row, for when no more readings will come. */
  public void flush(Consumer<Parsed> out) {
    while (!open.isEmpty()) {
      closeFirst(out);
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
    List<String> names = namesOf(reading);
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
    openValues -= row.size();
    row.add(names, reading.values(), options.fields());
    openValues += row.size();
    open.put(start, row);
    return null;
  }

  /** A reading's names, which are x1, x2 and so on if its values go by position. */
  public static List<String> namesOf(Sample reading) {
    return reading.names().isEmpty()
        ? FeatureNames.positional(reading.values().length)
        : reading.names();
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
    for (String name : reading.names()) {
      if (name.length() > MAX_NAME_LENGTH) {
        return reading.reject(
            RejectionCause.TOO_LARGE,
            "the name %s is longer than the limit of %d characters"
                .formatted(Texts.quote(name), MAX_NAME_LENGTH));
      }
    }
    return null;
  }

  /**
   * Gives up the row that is furthest ahead, or else closes the oldest early. The newest reading's
   * row stays, since it may be the start of a real jump.
   */
  private void makeRoom(long newest, Intervals intervals, Consumer<Parsed> out) {
    long last =
        open.lastKey() == newest ? Objects.requireNonNull(open.lowerKey(newest)) : open.lastKey();
    if (!time.isAhead(last, intervals)) {
      closeFirst(out);
      return;
    }
    OpenRow row = Objects.requireNonNull(open.remove(last));
    openValues -= row.size();
    out.accept(
        row.reject(
            RejectionCause.OUT_OF_RANGE,
            "the readings of %s are far ahead of their key's others, and too many such rows wait; check the sender's clock"
                .formatted(Instant.ofEpochMilli(last))));
  }

  private void closeFirst(Consumer<Parsed> out) {
    Map.Entry<Long, OpenRow> first = open.pollFirstEntry();
    openValues -= first.getValue().size();
    time.closed(first.getKey());
    out.accept(first.getValue().close(first.getKey()));
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return bytes(open.size(), openValues);
  }

  /** The most that {@link #bytes} can be once a reading has been added. */
  public long bytesWith(Sample reading) {
    return bytes(open.size() + 1, openValues + reading.values().length);
  }

  private static long bytes(int rows, int values) {
    return 300 + 400L * rows + 150L * values;
  }

  public RowAssembler copy() {
    return fromBytes(toBytes());
  }

  public byte[] toBytes() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out = new DataOutputStream(bytes)) {
      out.writeInt(VERSION);
      time.writeTo(out);
      out.writeInt(open.size());
      for (Map.Entry<Long, OpenRow> row : open.entrySet()) {
        out.writeLong(row.getKey());
        row.getValue().writeTo(out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public static RowAssembler fromBytes(byte[] bytes) {
    try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      int version = in.readInt();
      if (version != VERSION) {
        throw new InvalidInputException(
            "expected open rows of format version %d, found %d; they were written by a later release"
                .formatted(VERSION, version));
      }
      RowAssembler assembler = new RowAssembler(KeyTime.readFrom(in));
      for (int left = in.readInt(); left > 0; left--) {
        long start = in.readLong();
        OpenRow row = OpenRow.readFrom(in);
        assembler.open.put(start, row);
        assembler.openValues += row.size();
      }
      return assembler;
    } catch (IOException e) {
      throw new UncheckedIOException("the stored open rows are damaged", e);
    }
  }
}
