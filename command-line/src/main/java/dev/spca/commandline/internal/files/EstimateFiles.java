package dev.spca.commandline.internal.files;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.json.RecordFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads the estimates that a flag names: an estimates.jsonl, or the folder that holds it. */
public final class EstimateFiles {
  private EstimateFiles() {}

  /** Each key's last estimate, in the order of the keys. There is at least one. */
  public static List<EstimateRecord> lastEstimates(String flag, String location)
      throws IOException {
    boolean folder = !Locations.isUrl(location) && Files.isDirectory(Path.of(location));
    String file = folder ? Channel.ESTIMATES.file(Path.of(location)).toString() : location;
    try (InputStream in = Locations.open(file)) {
      List<EstimateRecord> estimates =
          RecordFiles.lastEstimates(in, flag + " " + Locations.name(file));
      if (estimates.isEmpty()) {
        throw new InvalidInputException(
            "%s %s has no estimate; give the estimates.jsonl that stream or fit wrote"
                .formatted(flag, file));
      }
      return estimates;
    }
  }
}
