package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.BoundedCache;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.ColumnSlots;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.Envelope;
import dev.spca.formats.internal.sample.FieldMapping;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.sample.Selection;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a sample of a row's values, with its time and names from the columns that flags name. */
final class SampleMaker {
  private final FieldMapping mapping;
  private final List<String> sampleNames;
  private final ColumnSlots slots;
  private final TimeColumn times;
  private final TableFile input;
  private final SampleOptions options;

  /** The readings of each prefix, and the names in --columns that none has had. */
  private final BoundedCache<String, Selection> readings = new BoundedCache<>();

  private final Set<String> unseen;

  /**
   * @param sampleNames the names of the values' columns, or none if they go by position
   */
  SampleMaker(
      FieldMapping mapping,
      Selection values,
      List<String> sampleNames,
      TimeSpelling spelling,
      TableFile input) {
    this.mapping = mapping;
    this.sampleNames = sampleNames;
    this.input = input;
    options = input.options().samples();
    slots = new ColumnSlots(mapping.paths().size(), values.sources());
    times = new TimeColumn(spelling, mapping, options.fields().zone());
    unseen = new LinkedHashSet<>(namesReadings() ? options.chosenFeatures() : List.of());
  }

  /** The sample, or its rejection; null for readings that the flags leave out. */
  @Nullable Parsed make(Envelope envelope, Cells cells, double[] values) {
    try {
      if (!namesReadings()) {
        return timed(envelope, cells).accept(values, sampleNames);
      }
      Selection chosen = readingsOf(cells);
      double[] kept =
          Arrays.stream(chosen.sources()).mapToDouble(column -> values[slots.of(column)]).toArray();
      return kept.length == 0 ? null : timed(envelope, cells).accept(kept, chosen.names());
    } catch (BadMessage e) {
      return e.rejecting(envelope);
    }
  }

  boolean namesReadings() {
    return !options.fields().namesFrom().isEmpty();
  }

  /** Whether the flags leave out all the readings of this row, so that it need not be read. */
  boolean leavesOut(Cells cells) {
    try {
      return namesReadings() && readingsOf(cells).names().isEmpty();
    } catch (BadMessage e) {
      return false;
    }
  }

  /** To be called at the end of the file. */
  void finish() {
    if (!unseen.isEmpty()) {
      input.notice(
          "--columns names " + Texts.list(List.copyOf(unseen)) + ", of which there is no reading");
    }
  }

  private Selection readingsOf(Cells cells) throws BadMessage {
    String prefix = mapping.prefix(cells);
    if (prefix.isEmpty()) {
      throw BadMessage.malformed(
          nameOf(mapping.find(options.fields().namesFrom().get(0))) + " is empty");
    }
    Selection chosen = readings.get(prefix);
    if (chosen == null) {
      Selection all = mapping.features(prefix, column -> true).present();
      chosen = all.retain(j -> slots.of(all.sources()[j]) >= 0);
      chosen.names().forEach(unseen::remove);
      readings.put(prefix, chosen, chosen.names().size());
    }
    return chosen;
  }

  private Envelope timed(Envelope envelope, Cells cells) throws BadMessage {
    int column = mapping.time();
    return column < 0
        ? envelope
        : envelope.withTime(
            times
                .read(envelope.key(), cells)
                .orElseThrow(
                    () ->
                        BadMessage.malformed(
                            nameOf(column) + " " + Times.fault(mapping.timeOf(cells::text)))));
  }

  private String nameOf(int column) {
    return Texts.shorten(mapping.paths().get(column));
  }
}
