package dev.spca.engine.internal;

import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.formats.internal.sample.NewFeatures;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;

/** The parts of the engine that depend on settings, once for each kind of key. */
final class KeyKinds {

  /** The parts for the keys that share their settings. */
  record Kind(
      KeyKinds owner,
      KeyMemory memory,
      KeyFeatures features,
      KeyPipeline pipeline,
      Deadlines deadlines) {}

  private record Choice(
      Settings learner, RowProcessor.Scores scores, NewFeatures newFeatures, Duration emitIdle) {}

  private final EngineSettings settings;

  private final BiFunction<KeyKinds, EngineSettings, Kind> maker;
  private final Map<Choice, Kind> kinds = new HashMap<>();

  KeyKinds(EngineSettings settings, BiFunction<KeyKinds, EngineSettings, Kind> maker) {
    this.settings = settings;

    this.maker = maker;
  }

  /**
   * A key's kind. State that has no shape is from before there were settings by pattern, and has
   * the job's.
   */
  Kind of(String key, KeyState state) {
    Kind known = state.kind;
    if (known != null && known.owner == this) {
      return known;
    }
    EngineSettings wanted = settings.of(key);
    KeyShape shape =
        !state.processor.isOpen()
            ? KeyShape.of(wanted)
            : Objects.requireNonNullElse(state.shape, KeyShape.of(settings));
    state.isOutdated = !shape.equals(KeyShape.of(wanted));
    state.shape = shape;
    EngineSettings own = shape.imposedOn(wanted);
    Kind kind =
        kinds.computeIfAbsent(
            new Choice(own.learner(), own.scores(), own.newFeatures(), own.emitIdle()),
            choice -> maker.apply(this, own));
    state.kind = kind;
    return kind;
  }
}
