package dev.spca.engine.internal;

import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Limits;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies --new-features to a sample that does not match its key's features as they are. */
final class NewNames {
  /**
   * What is to become of the sample.
   *
   * @param matched its values for the key's features and the added ones, or its rejection
   * @param ignored which names are left out and why, in words; null if none is
   */
  record Outcome(Parsed matched, List<String> added, @Nullable String ignored) {
    static Outcome of(Parsed matched) {
      return new Outcome(matched, List.of(), null);
    }
  }

  private final EngineSettings settings;
  private final FeatureMatcher matcher = new FeatureMatcher();

  NewNames(EngineSettings settings) {
    this.settings = settings;
  }

  /** {@code refusal} says why the key has no room for some further features, if it has none. */
  Outcome resolve(
      Sample sample, RowProcessor key, Function<List<String>, Optional<String>> refusal) {
    List<String> features = key.features();
    if (sample.names().isEmpty()) {
      // Senders without names know nothing of the features that have joined.
      boolean original = sample.values().length == key.firstFeatures();
      Sample named = sample.with(sample.values(), features.subList(0, key.firstFeatures()));
      return Outcome.of(matcher.match(original ? named : sample, features));
    }
    List<String> unknown = matcher.unknown(sample, features);
    // Among samples that go by position, one with only names of its own is a stray, and no new
    // sensor.
    boolean stray =
        unknown.size() == sample.names().size()
            && features.equals(FeatureNames.positional(features.size()));
    if (stray || settings.newFeatures() == NewFeatures.REJECT) {
      return Outcome.of(matcher.match(sample, features));
    }
    if (settings.newFeatures() == NewFeatures.IGNORE) {
      return ignoring(sample, features, unknown, "--new-features is ignore");
    }
    int limit = settings.mostExact();
    List<String> added =
        unknown.stream()
            .filter(name -> name.length() <= Limits.NAME_LENGTH)
            .limit(Math.max(0, limit - features.size()))
            .toList();
    Optional<String> noRoom = added.isEmpty() ? Optional.empty() : refusal.apply(added);
    if (noRoom.isPresent()) {
      return ignoring(sample, features, unknown, noRoom.get());
    }
    List<String> all = Stream.concat(features.stream(), added.stream()).toList();
    Outcome rest =
        ignoring(
            sample,
            all,
            matcher.unknown(sample, all),
            all.size() >= limit
                ? "the key has reached its limit of %d features; raise --feature-limit"
                    .formatted(limit)
                : "a name may have at most %d characters".formatted(Limits.NAME_LENGTH));
    return new Outcome(rest.matched(), added, rest.ignored());
  }

  private Outcome ignoring(Sample sample, List<String> features, List<String> names, String why) {
    return new Outcome(
        matcher.matchKnown(sample, features),
        List.of(),
        names.isEmpty() ? null : "leaves out %s, because %s".formatted(Texts.list(names), why));
  }
}
