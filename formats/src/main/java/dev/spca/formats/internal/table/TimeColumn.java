package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.input.KeyDates;
import dev.spca.formats.internal.input.LocalClock;
import dev.spca.formats.internal.sample.BadMessage;
import dev.spca.formats.internal.sample.FieldMapping;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Reads a table's times. Where they are dates, each key's own show their order. */
final class TimeColumn {
  private final TimeSpelling spelling;
  private final FieldMapping mapping;
  private final @Nullable ZoneId zone;
  private final Map<String, KeyDates> keys = new HashMap<>();
  private final Map<List<String>, LocalClock> clocks = new HashMap<>();

  /** The last time that is the same for every key, which the next row often repeats. */
  private String lastText = "";

  private OptionalLong lastTime = OptionalLong.empty();

  TimeColumn(TimeSpelling spelling, FieldMapping mapping, @Nullable ZoneId zone) {
    this.spelling = spelling;
    this.mapping = mapping;
    this.zone = zone;
  }

  /** Milliseconds since the epoch, or nothing if the row's cells are no time. */
  OptionalLong read(String key, Cells cells) throws BadMessage {
    OptionalLong typed =
        cells instanceof TypedRows rows && !mapping.hasTimeInParts()
            ? rows.time(mapping.time())
            : OptionalLong.empty();
    if (typed.isPresent()) {
      return typed;
    }
    String text = mapping.timeOf(cells::text);
    OptionalLong time = parse(key, text);
    if (zone == null || time.isEmpty() || !(spelling.serial() || Times.isLocal(text))) {
      return time;
    }
    LocalClock clock =
        clocks.computeIfAbsent(List.of(key, mapping.prefix(cells)), first -> new LocalClock());
    return OptionalLong.of(clock.read(time.getAsLong(), zone, true));
  }

  private OptionalLong parse(String key, String text) {
    if (!text.equals(lastText)) {
      if (!spelling.given() && Times.dependsOnOrder(text)) {
        return keys.computeIfAbsent(key, first -> new KeyDates()).read(text, spelling.order());
      }
      lastText = text;
      lastTime = spelling.parse(text);
    }
    return lastTime;
  }
}
