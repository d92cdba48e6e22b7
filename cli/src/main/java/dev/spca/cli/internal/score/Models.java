package dev.spca.cli.internal.score;

import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.json.RecordFiles;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The models that a file of estimates ends with, and which of them scores each key's rows. */
final class Models {
  private final Map<String, EstimateRecord> byKey = new LinkedHashMap<>();
  private final boolean keyed;

  private Models(List<EstimateRecord> estimates, boolean keyed) {
    estimates.forEach(estimate -> byKey.put(estimate.key(), estimate));
    this.keyed = keyed;
  }

  /** Reads the models for rows that have keys of their own, or do not. */
  static Models read(String location, boolean keyed) throws IOException {
    String file =
        !Locations.isUrl(location) && Files.isDirectory(Path.of(location))
            ? Channel.ESTIMATES.file(Path.of(location)).toString()
            : location;
    Models models;
    try (InputStream in = Locations.open(file)) {
      models = new Models(RecordFiles.lastEstimates(in, "--model " + Locations.name(file)), keyed);
    }
    if (models.byKey.isEmpty()) {
      throw new InvalidInputException(
          "--model %s has no estimate; give the estimates.jsonl that stream or fit wrote"
              .formatted(file));
    }
    if (!keyed && models.find(Parsed.DEFAULT_KEY) == null) {
      throw new InvalidInputException(
          "--model %s has models for the keys %s; name the column of keys with --key"
              .formatted(file, Texts.list(List.copyOf(models.byKey.keySet()))));
    }
    return models;
  }

  /** A key's own model; or the only one, if either it or the rows have no key. */
  @Nullable EstimateRecord find(String key) {
    if (byKey.size() == 1 && (!keyed || byKey.containsKey(Parsed.DEFAULT_KEY))) {
      return byKey.values().iterator().next();
    }
    return byKey.get(key);
  }

  int mostComponents() {
    return byKey.values().stream().mapToInt(e -> e.model().components().size()).max().orElseThrow();
  }

  /** A row under the key of its score: its own, or else that of its model. */
  Sample keyed(Sample row) {
    EstimateRecord estimate = keyed ? null : find(row.key());
    return estimate == null ? row : row.withKey(estimate.key());
  }
}
