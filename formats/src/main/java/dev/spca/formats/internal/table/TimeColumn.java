package dev.spca.formats.internal.table;

import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.cells.Times;
import dev.spca.formats.internal.cells.TypedRows;
import dev.spca.formats.internal.input.KeyDates;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** Reads a table's times. Where they are dates, each key's own show their order. */
final class TimeColumn {
  private final TimeSpelling spelling;
  private final int column;
  private final Map<String, KeyDates> keys = new HashMap<>();

  /** The last time that is the same for every key, which the next row often repeats. */
  private String lastText = "";

  private OptionalLong lastTime = OptionalLong.empty();

  TimeColumn(TimeSpelling spelling, int column) {
    this.spelling = spelling;
    this.column = column;
  }

  /** Milliseconds since the epoch, or nothing if the row's cell is no time. */
  OptionalLong read(String key, Cells cells) {
    OptionalLong typed = cells instanceof TypedRows rows ? rows.time(column) : OptionalLong.empty();
    if (typed.isPresent()) {
      return typed;
    }
    String text = cells.text(column);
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
