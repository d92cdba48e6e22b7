package dev.spca.engine.internal;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.Records;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The estimates that new keys carry on from.
 *
 * @param estimates as JSON, which is how they reach a cluster's tasks
 */
public record StartingModels(List<byte[]> estimates) implements Serializable {
  public static final StartingModels NONE = new StartingModels(List.of());

  /** Throws {@link InvalidInputException} for an estimate that a key could not carry on from. */
  public static StartingModels of(List<EstimateRecord> estimates, EngineSettings settings) {
    estimates.forEach(
        estimate -> RowProcessor.after(estimate.model(), settings.of(estimate.key()).learner()));
    return new StartingModels(estimates.stream().map(Records::toJson).toList());
  }

  /**
   * Gives a key its own model, or else that of the default key, or else the only one. Null if there
   * are none.
   */
  public @Nullable Function<String, Optional<SparseModel>> byKey() {
    if (estimates.isEmpty()) {
      return null;
    }
    ModelsByKey models =
        new ModelsByKey(
            estimates.stream().map(json -> (EstimateRecord) Records.parse(json)).toList(), true);
    return key -> models.find(key).map(EstimateRecord::model);
  }
}
