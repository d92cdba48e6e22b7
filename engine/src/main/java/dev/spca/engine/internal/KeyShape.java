package dev.spca.engine.internal;

import dev.spca.core.OnlineAlgorithm;
import dev.spca.core.Transform;
import dev.spca.core.internal.online.Settings;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.time.Duration;

/** The settings that a key's state is made for. It keeps them until it is reset. */
record KeyShape(Settings.Shape shape, Transform transform, Duration season) {
  static final Section SECTION = new Section("shape", 3);

  static KeyShape of(EngineSettings settings) {
    Settings learner = settings.learner();
    return new KeyShape(learner.shape(), learner.names().transform(), learner.schedule().season());
  }

  /** Some settings, with these in place of their own. */
  EngineSettings imposedOn(EngineSettings settings) {
    Settings own = settings.learner();
    Settings.Schedule schedule = own.schedule();
    return settings.with(
        new Settings(
            shape,
            own.sparsity(),
            new Settings.Schedule(
                schedule.halfLife(),
                schedule.batchSize(),
                schedule.emitEvery(),
                schedule.refitShare(),
                season),
            own.solving(),
            own.alarms(),
            new Settings.Names(transform, own.names().tracked(), own.names().retireAfter())));
  }

  void writeTo(StateWriter out) {
    out.text(shape.algorithm().name())
        .integer(shape.components())
        .flag(shape.center())
        .flag(shape.standardize());
    out.text(transform.name()).count(season.toMillis());
  }

  static KeyShape readFrom(StateReader in) {
    return new KeyShape(
        new Settings.Shape(OnlineAlgorithm.valueOf(in.text()), in.integer(), in.flag(), in.flag()),
        Transform.valueOf(in.text()),
        Duration.ofMillis(in.count()));
  }
}
