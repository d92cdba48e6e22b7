package dev.spca.formats.internal.input;

import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import dev.spca.formats.internal.cells.Times;
import java.util.Collection;
import java.util.List;
import java.util.OptionalLong;

/** Reads one key's dates. The first that shows whether days or months come first settles that. */
public final class KeyDates {
  static final Section SECTION = new Section("dates", 3);

  private Times.DateOrder order = Times.DateOrder.UNKNOWN;

  /** The time, in the {@code assumed} order as long as the key has shown none. */
  public OptionalLong read(String text, Times.DateOrder assumed) {
    if (order == Times.DateOrder.UNKNOWN) {
      order = Times.orderOf(text);
    }
    return Times.parse(text, order == Times.DateOrder.UNKNOWN ? assumed : order);
  }

  /** The order that these dates agree on; unknown if they show none, or both. */
  public static Times.DateOrder agreedBy(Collection<String> texts) {
    List<Times.DateOrder> shown =
        texts.stream()
            .map(Times::orderOf)
            .filter(order -> order != Times.DateOrder.UNKNOWN)
            .distinct()
            .toList();
    return shown.size() == 1 ? shown.get(0) : Times.DateOrder.UNKNOWN;
  }

  void writeTo(StateWriter out) {
    out.text(order.name());
  }

  void restore(StateReader in) {
    order = Times.DateOrder.valueOf(in.text());
  }
}
