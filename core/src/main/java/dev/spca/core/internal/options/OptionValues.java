package dev.spca.core.internal.options;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a user has set, through a builder or through flags. A value is checked when it is read. */
public final class OptionValues {
  private record Entry<T>(@Nullable T value) {}

  private final Map<String, Entry<?>> given = new HashMap<>();

  /** Null stands for the default. */
  public <T> OptionValues set(Option<T> option, @Nullable T value) {
    given.put(option.name(), new Entry<>(value));
    return this;
  }

  /** The value or else the default, which is null for an option that is automatic. */
  @SuppressWarnings("unchecked") // set() is the only way in
  public <T> @Nullable T find(Option<T> option) {
    Entry<T> entry = (Entry<T>) given.get(option.name());
    return entry == null || entry.value == null ? option.fallback() : option.check(entry.value);
  }

  /** The value of an option that has a default. */
  public <T> T get(Option<T> option) {
    return requireNonNull(find(option), option.name());
  }

  public OptionValues copy() {
    OptionValues copy = new OptionValues();
    copy.given.putAll(given);
    return copy;
  }
}
