package dev.spca.formats.internal.table;

import dev.spca.core.internal.model.Rows;
import dev.spca.formats.internal.cells.Cells;
import dev.spca.formats.internal.message.Fields;
import dev.spca.formats.internal.message.JsonDecoder;
import dev.spca.formats.internal.message.MessageReader;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What the first lines of a JSON Lines file show of its arrays.
 *
 * @param names those of the positions; none if the file has objects, among which arrays go by
 *     position and are matched to their key's features later
 * @param width how many values an array must have
 */
record JsonPositions(List<String> names, int width) {

  static JsonPositions of(List<Line> head, TableFile input) {
    JsonDecoder json = new JsonDecoder(List.of());
    Set<String> fields = new HashSet<>();
    Map<Integer, Integer> widths = new LinkedHashMap<>();
    Map<Integer, Integer> surplusOfText = new HashMap<>();
    boolean objects = false;
    for (Line line : head) {
      Fields document = MessageTable.decodeIfValid(line, json);
      if (document == null) {
        continue;
      }
      if (!MessageReader.isRow(document)) {
        objects = true;
        fields.addAll(document.names());
        continue;
      }
      widths.merge(document.size(), 1, Integer::sum);
      for (int j = 0; j < document.size(); j++) {
        double number = document.number(j);
        surplusOfText.merge(
            j, number == Cells.TEXT ? 1 : Cells.numeric(number) ? -1 : 0, Integer::sum);
      }
    }
    int width =
        widths.isEmpty()
            ? fields.size()
            : Collections.max(widths.entrySet(), Map.Entry.comparingByValue()).getKey();
    return new JsonPositions(
        !objects && width > 0
            ? List.copyOf(
                ColumnChoice.positionalNames(
                    width, j -> surplusOfText.getOrDefault(j, 0) <= 0, input))
            : List.of(),
        width);
  }

  /** Whether the features have names of their own, from objects or from --columns. */
  boolean isNamed() {
    return names.isEmpty() || !names.equals(Rows.positionalNames(width));
  }
}
