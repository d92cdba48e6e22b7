package dev.spca.flink.internal.runtime;

import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.formats.ScoreRecord;
import dev.spca.kafka.Topics;
import java.nio.file.Path;
import java.util.Locale;

/** The four outputs, each a topic or a file. */
public enum Channel {
  ESTIMATES,
  METRICS,
  SCORES,
  REJECTED;

  static Channel of(OutputRecord record) {
    if (record instanceof EstimateRecord || record instanceof CcaRecord) {
      return ESTIMATES;
    }
    if (record instanceof ScoreRecord) {
      return SCORES;
    }
    return record instanceof RejectedRecord ? REJECTED : METRICS;
  }

  public Path file(Path folder) {
    return folder.resolve(name().toLowerCase(Locale.ROOT) + ".jsonl");
  }

  public String topic(Topics topics) {
    return switch (this) {
      case ESTIMATES -> topics.estimates();
      case METRICS -> topics.metrics();
      case SCORES -> topics.scores();
      case REJECTED -> topics.rejected();
    };
  }
}
