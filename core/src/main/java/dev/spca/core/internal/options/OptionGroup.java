package dev.spca.core.internal.options;

import java.util.ArrayList;
import java.util.List;

/** Options that a command takes together, in the order of their declaration. */
public final class OptionGroup {
  private final List<Option<?>> options = new ArrayList<>();

  public <T> Option<T> add(Option<T> option) {
    options.add(option);
    return option;
  }

  public List<Option<?>> options() {
    return List.copyOf(options);
  }
}
