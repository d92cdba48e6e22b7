package dev.spca.flink.internal.stream;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.core.internal.online.Settings;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.sample.Parsed;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the online job does with each key's rows.
 *
 * @param emitIdle how long rows may wait to be published; zero for ever
 * @param expireAfter how long a silent key is kept; zero for ever
 * @param reference the true loadings, a row for each feature; no rows if they are not known
 * @param columns the features that --columns names, if it does
 * @param starts the JSON of the estimates to start keys from
 */
public record Learning(
    Settings settings,
    RowProcessor.Scores scores,
    Duration emitIdle,
    Duration expireAfter,
    double[][] reference,
    List<String> columns,
    List<byte[]> starts)
    implements Serializable {

  /** Throws {@link InvalidInputException} if features that are known in advance will not do. */
  public void requireServes(List<String> features, String source) {
    int components = settings.shape().components();
    if (features.size() < components) {
      throw new InvalidInputException(
          "--components is %d, but %s has only %d features; ask for at most that many"
              .formatted(components, source, features.size()));
    }
    if (reference.length > 0 && reference.length != features.size()) {
      throw new InvalidInputException(
          "--reference has %d rows, but %s has %d features; it needs one row for each"
              .formatted(reference.length, source, features.size()));
    }
  }

  /** The starting models by key. That of the default key serves every key without its own. */
  Map<String, SparseModel> startingModels() {
    Map<String, SparseModel> models = new HashMap<>();
    for (byte[] json : starts) {
      if (Records.parse(json) instanceof EstimateRecord estimate) {
        models.put(starts.size() == 1 ? Parsed.DEFAULT_KEY : estimate.key(), estimate.model());
      }
    }
    return models;
  }
}
