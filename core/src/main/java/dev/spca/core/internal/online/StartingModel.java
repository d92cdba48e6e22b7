package dev.spca.core.internal.online;

import dev.spca.core.InvalidInputException;
import dev.spca.core.Season;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import java.time.Duration;
import java.util.Arrays;

/** What a model that was fitted elsewhere must share with the stream that carries on from it. */
final class StartingModel {
  private StartingModel() {}

  /** Throws {@link InvalidInputException}, naming the setting that differs. */
  static void requireSuits(SparseModel model, Settings settings) {
    Settings.Shape shape = settings.shape();
    int components = model.components().size();
    refuseIf(
        components != shape.components(),
        "has %d components, but components is %d".formatted(components, shape.components()));
    refuseIf(
        !shape.standardize() && Arrays.stream(model.scale()).anyMatch(scale -> scale != 1),
        "is standardized; set standardize here too");
    refuseIf(
        !shape.center() && Arrays.stream(model.center()).anyMatch(mean -> mean != 0),
        "is centred; leave centring on here too");
    Transform applied = model.transform().orElse(Transform.NONE);
    refuseIf(
        applied != settings.names().transform(),
        "has transform %s; set that here too".formatted(applied));
    Duration period = model.season().map(Season::period).orElse(Duration.ZERO);
    refuseIf(
        !period.equals(settings.schedule().season()),
        period.isZero()
            ? "has no season; set none here either"
            : "has a season of %dd; set that here too".formatted(period.toDays()));
  }

  private static void refuseIf(boolean wrong, String how) {
    if (wrong) {
      throw new InvalidInputException("the starting model " + how);
    }
  }
}
