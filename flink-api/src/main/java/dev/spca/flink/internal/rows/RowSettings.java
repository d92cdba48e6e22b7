package dev.spca.flink.internal.rows;

import dev.spca.core.internal.options.OptionValues;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.formats.internal.sample.NewFeatures;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.List;

/** The engine's settings for rows that a user's own job brings. */
public final class RowSettings {
  private RowSettings() {}

  /**
   * The features are fixed as the job is built, so the state budget is their only limit. One that a
   * restored job adds joins each key's model.
   *
   * @param names none if the values go by position
   */
  public static EngineSettings of(OptionValues values, List<String> names, double[][] reference) {
    EngineSettings settings =
        EngineSettings.of(
            values.copy().set(EngineSettings.NEW_FEATURES, NewFeatures.ADD),
            SampleOptions.defaults().withFeatureLimit(Integer.MAX_VALUE).withColumns(names),
            reference);
    if (!names.isEmpty()) {
      settings.requireServes(names, "each row");
    }
    return settings;
  }
}
