package dev.spca.engine.internal;

import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.sample.Parsed;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the estimate that serves a key: its own, or else that of the default key. */
public final class ModelsByKey {
  private final Map<String, EstimateRecord> estimates = new LinkedHashMap<>();
  private final @Nullable EstimateRecord fallback;

  /** With {@code sharesOnlyOne}, a single estimate serves every key, whatever its own. */
  public ModelsByKey(List<EstimateRecord> given, boolean sharesOnlyOne) {
    given.forEach(estimate -> estimates.put(estimate.key(), estimate));
    fallback =
        sharesOnlyOne && given.size() == 1 ? given.get(0) : estimates.get(Parsed.DEFAULT_KEY);
  }

  public Optional<EstimateRecord> find(String key) {
    return Optional.ofNullable(estimates.getOrDefault(key, fallback));
  }

  public List<String> keys() {
    return List.copyOf(estimates.keySet());
  }

  public int mostComponents() {
    return estimates.values().stream()
        .mapToInt(each -> each.model().components().size())
        .max()
        .orElse(0);
  }
}
