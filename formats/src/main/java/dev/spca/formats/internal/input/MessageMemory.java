package dev.spca.formats.internal.input;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.cells.CellKind;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldOptions;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Finishes reading one key's messages, by what its own earlier ones have held. */
public final class MessageMemory {
  final FieldKinds kinds = new FieldKinds();
  final KeyDates dates = new KeyDates();
  final LocalClock clock = new LocalClock();

  /**
   * What is the same for all keys.
   *
   * @param assumed the order of a key's dates until it has shown one
   * @param leftOut is told of each field that is no feature
   */
  public record Context(SampleOptions options, Times.DateOrder assumed, LeftOutFields leftOut) {}

  /** Gives {@code out} the samples and rejections that a decoded message comes to. */
  public void resolve(Parsed decoded, Context context, Consumer<Parsed> out) {
    if (decoded instanceof RawSample raw && raw.parts().size() == 1) {
      resolve(raw, raw.parts().get(0), context, out);
    } else if (decoded instanceof RawSample raw) {
      Readings readings = new Readings(context.options);
      Consumer<Parsed> joining =
          part -> {
            if (part instanceof Sample reading) {
              readings.add(reading);
            } else {
              out.accept(part);
            }
          };
      raw.parts().forEach(part -> resolve(raw, part, context, joining));
      readings.emit(out);
    } else if (decoded instanceof Sample sample
        && !sample.sparse()
        && context.options.columns().isEmpty()
        && !kinds.areNumeric(sample.namesOrPositions())) {
      readValues(RawSample.partsOf(sample).get(0), sample.envelope(), context, out);
    } else {
      out.accept(decoded);
    }
  }

  private void resolve(RawSample raw, RawSample.Part part, Context context, Consumer<Parsed> out) {
    String date = part.date();
    OptionalLong time = date == null ? OptionalLong.of(part.time()) : readDate(date, context);
    if (time.isPresent()) {
      readValues(part, raw.envelope(time.getAsLong()), context, out);
    } else {
      String field = requireNonNull(context.options.fields().time());
      out.accept(
          raw.reject(
              RejectionCause.MALFORMED,
              Texts.shorten(field) + " " + Times.fault(requireNonNull(date))));
    }
  }

  /** The time of a date that only its key can read. */
  OptionalLong readDate(String date, Context context) {
    FieldOptions flags = context.options.fields();
    OptionalLong time =
        flags.dateOrder() == Times.DateOrder.UNKNOWN
            ? dates.read(date, context.assumed)
            : Times.parse(date, flags.dateOrder());
    ZoneId zone = flags.zone();
    return zone == null || time.isEmpty() || !Times.isLocal(date)
        ? time
        : OptionalLong.of(clock.read(time.getAsLong(), zone, !context.options.assemblesRows()));
  }

  private void readValues(
      RawSample.Part part, Envelope envelope, Context context, Consumer<Parsed> out) {
    SampleOptions options = context.options;
    BitSet leftOut = options.columns().isEmpty() ? kinds.leaveOut(part) : new BitSet(0);
    for (RawSample.Cell cell : part.cells()) {
      if (leftOut.get(cell.index())) {
        context.leftOut.add(
            new LeftOutFields.Field(
                part.names().get(cell.index()), cell.path(), cell.kind(), cell.text(), false));
      }
    }
    Selection kept = Selection.all(part.names()).retain(j -> !leftOut.get(j));
    if (kept.sources().length > 0
        || (options.fields().absentIsZero() && !options.assemblesRows())) {
      out.accept(
          (part.positional() ? kept.unnamedIfPositional() : kept).read(part, envelope, options));
    } else if (!options.assemblesRows()) {
      // Among readings, such a one is only text, which the user is told of.
      out.accept(withoutNumbers(part, envelope));
    }
  }

  private static Rejection withoutNumbers(RawSample.Part part, Envelope envelope) {
    return part.cells().stream()
        .filter(cell -> part.number(cell.index()) == Cells.TEXT)
        .map(cell -> envelope.rejectCell(part.names().get(cell.index()), part, cell.index()))
        .findFirst()
        .orElseGet(() -> envelope.reject(RejectionCause.WRONG_WIDTH, "the sample has no values"));
  }

  /** Lets the key's first messages, seen ahead, decide which fields are text and how dates read. */
  public void lookAhead(List<RawSample.Part> parts) {
    Map<String, Integer> leads = new LinkedHashMap<>();
    Map<String, Integer> texts = new HashMap<>();
    for (RawSample.Part part : parts) {
      Set<Integer> textual =
          part.cells().stream()
              .filter(cell -> cell.kind() != CellKind.QUOTED_NUMBER)
              .map(RawSample.Cell::index)
              .collect(Collectors.toSet());
      for (int j = 0; j < part.size(); j++) {
        if (textual.contains(j)) {
          leads.merge(part.names().get(j), -1, Integer::sum);
          texts.merge(part.names().get(j), 1, Integer::sum);
        } else if (!Double.isNaN(part.number(j))) {
          leads.merge(part.names().get(j), 1, Integer::sum);
        }
      }
      if (part.date() != null) {
        dates.read(part.date(), Times.DateOrder.UNKNOWN);
      }
    }
    // One text alone may be a feature's bad first value.
    kinds.addText(
        leads.keySet().stream()
            .filter(name -> leads.getOrDefault(name, 0) < 0 && texts.getOrDefault(name, 0) > 1)
            .toList());
    kinds.addNumeric(
        leads.keySet().stream().filter(name -> leads.getOrDefault(name, 0) >= 0).toList());
  }
}
