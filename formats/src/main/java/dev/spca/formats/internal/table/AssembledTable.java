package dev.spca.formats.internal.table;

import dev.spca.formats.internal.assembly.HeldValues;
import dev.spca.formats.internal.assembly.ReadingSorter;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.input.Angles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a table of readings makes. A file is sorted by time when it is first asked for its
 * features or a row, so no reading is late. A pipe is assembled as it arrives, as a topic is.
 */
final class AssembledTable implements Table {
  /** Of all keys together; without keys, the feature limit holds. */
  private static final int MAX_NAMES = 1_000_000;

  /** The most readings of a pipe that are looked at for its features. */
  private static final int LOOK = 100_000;

  private final Table source;
  private final TableFile input;
  private final SampleOptions options;
  private final Set<String> names = new LinkedHashSet<>();
  private final Map<String, RowAssembler> assemblers = new LinkedHashMap<>();
  private final Map<String, HeldValues> held = new HashMap<>();
  private final Queue<Parsed> ready = new ArrayDeque<>();
  private @Nullable ReadingSorter sorter = new ReadingSorter();
  private @Nullable List<String> features;
  private boolean positional = true;
  private boolean ended;
  private long readings;
  private long rows;
  private long openTime;
  private long lastTime;

  AssembledTable(Table source, TableFile input) {
    this.source = source;
    this.input = input;
    options = input.options().samples();
  }

  @Override
  public void keepArrivalOrder() {
    sorter = null;
  }

  /** How many readings there have been, with those that were set aside. */
  long readings() {
    return readings;
  }

  /** Every name in a file; in a pipe, those that come before its first row closes. */
  @Override
  public List<String> features() {
    try {
      return start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public boolean isNamed() {
    return (!features().isEmpty() && !positional) || !options.columns().isEmpty();
  }

  @Override
  public List<String> labelNames() {
    return List.of(Objects.requireNonNullElse(options.fields().time(), "time"));
  }

  @Override
  public List<String> labels() {
    return List.of(Instant.ofEpochMilli(lastTime).toString());
  }

  @Override
  public @Nullable Parsed next() throws IOException {
    start();
    while (ready.isEmpty() && !ended) {
      assemble(sorter == null ? read() : sorter.next());
    }
    Parsed next = ready.poll();
    if (next instanceof Sample row) {
      lastTime = row.time();
    }
    return next;
  }

  private List<String> start() throws IOException {
    if (features != null) {
      return features;
    }
    if (sorter == null) {
      while (rows == 0 && readings < LOOK && !ended) {
        assemble(read());
      }
    } else {
      for (Parsed reading = read(); reading != null; reading = read()) {
        sorter.add(reading);
      }
      sorter.sort();
    }
    if (names.isEmpty()) {
      Parsed first = sorter == null ? ready.peek() : sorter.next();
      throw input.invalid(
          first instanceof Rejection rejection
              ? "no reading is valid; line %d: %s"
                  .formatted(rejection.origin().position(), rejection.reason())
              : "found no readings");
    }
    features =
        options.columns().isEmpty()
            ? List.copyOf(names)
            : new Angles(options.fields()).features(options.chosenFeatures());
    return features;
  }

  private @Nullable Parsed read() throws IOException {
    Parsed parsed = source.next();
    readings += parsed == null ? 0 : 1;
    if (!(parsed instanceof Sample reading)) {
      return parsed;
    }
    if (reading.time() == Sample.NO_TIME && options.fields().time() == null && names.isEmpty()) {
      throw input.invalid("readings make rows by their time; give --time with its column");
    }
    Rejection fault = RowAssembler.faultOf(reading);
    if (fault != null) {
      return fault;
    }
    if (features == null) {
      noteNames(reading);
    }
    return reading;
  }

  private void noteNames(Sample reading) {
    positional &= reading.names().isEmpty();
    names.addAll(reading.namesOrPositions());
    if (input.options().key() == null && names.size() > options.featureLimit()) {
      throw input.invalid(
          "by line %d the readings name %s"
              .formatted(reading.origin().position(), options.tooManyFeatures(names.size())));
    }
    if (names.size() > MAX_NAMES) {
      throw input.invalid(
          "the readings have more than the limit of %d names; check --names-from"
              .formatted(MAX_NAMES));
    }
  }

  private void assemble(@Nullable Parsed parsed) {
    if (parsed instanceof Sample reading) {
      long time = options.intervals().rowOf(reading.time());
      if (sorter != null && time != openTime) {
        closeAll();
        openTime = time;
      }
      assemblers
          .computeIfAbsent(
              reading.key(),
              key -> new RowAssembler(held.computeIfAbsent(key, unused -> new HeldValues())))
          .add(reading, options, this::accept);
    } else if (parsed != null) {
      accept(parsed);
    } else {
      closeAll();
      ended = true;
    }
  }

  private void closeAll() {
    for (RowAssembler assembler : assemblers.values()) {
      if (options.intervals().every().isZero() && assembler.hasRepeats()) {
        input.notice(
            "some readings share their name and time, and their mean is used; if they are of"
                + " different things, give --key or more fields in --names-from");
      }
      assembler.flush(options, this::accept);
    }
    assemblers.clear();
  }

  private void accept(Parsed parsed) {
    rows += parsed instanceof Sample ? 1 : 0;
    ready.add(parsed);
  }

  @Override
  public void close() throws IOException {
    if (sorter != null) {
      sorter.close();
    }
  }
}
