package dev.spca.commandline.internal.files;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.kafka.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/** The outputs, each a topic or a file. Checkpoints hold their places, so new ones go last. */
public enum Channel {
  ESTIMATES,
  METRICS,
  SCORES,
  REJECTED,
  INCIDENTS;

  private static final String RECORD_START = "{\"schema\":\"spca.";

  public static Channel of(OutputRecord record) {
    if (record instanceof EstimateRecord || record instanceof CcaRecord) {
      return ESTIMATES;
    }
    if (record instanceof ScoreRecord) {
      return SCORES;
    }
    if (record instanceof IncidentRecord) {
      return INCIDENTS;
    }
    return record instanceof RejectedRecord ? REJECTED : METRICS;
  }

  public Path file(Path folder) {
    return folder.resolve(name().toLowerCase(Locale.ROOT) + ".jsonl");
  }

  /** Only a file of spca's records may be replaced. The last run may have died in its first. */
  public void requireReplaceable(Path folder) throws IOException {
    Path file = file(folder);
    if (!Files.isRegularFile(file)) {
      return;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String head = new String(in.readNBytes(RECORD_START.length()), US_ASCII);
      if (!RECORD_START.startsWith(head.strip())) {
        throw new InvalidInputException(
            file
                + " was not written by spca, and would be replaced; move it, or give another --output");
      }
    }
  }

  public String topic(Topics topics) {
    return switch (this) {
      case ESTIMATES -> topics.estimates();
      case METRICS -> topics.metrics();
      case SCORES -> topics.scores();
      case REJECTED -> topics.rejected();
      case INCIDENTS -> topics.incidents();
    };
  }
}
