package dev.spca.flink.internal.topic;

import dev.spca.formats.NoticeRecord;
import java.util.Locale;

/**
 * Rows of a topic that the job will never read.
 *
 * @param rows the offsets passed over, of which a transaction's marker takes one too
 */
record Loss(String topic, Cause cause, long rows) {

  /** In rising order of gravity. */
  enum Cause {
    DELETED,
    TRUNCATED,
    MADE_ANEW
  }

  String describe() {
    String count = String.format(Locale.ROOT, "%,d %s", rows, rows == 1 ? "row" : "rows");
    String besides = rows == 0 ? "" : "; " + count + " lost besides";
    return switch (cause) {
      case DELETED ->
          "%s lost: %s no longer holds the stored offsets, as when its retention overtakes the job"
              .formatted(count, topic);
      case TRUNCATED ->
          "%s was cut back to before the stored offsets, and how many rows that has cost cannot be known%s"
              .formatted(topic, besides);
      case MADE_ANEW ->
          "%s was made anew, and how many rows were still unread in the old topic cannot be known%s"
              .formatted(topic, besides);
    };
  }

  /** Its key is the topic's name, since the rows' own keys are not known. */
  NoticeRecord toNotice(long timestamp) {
    return new NoticeRecord(topic, timestamp, NoticeRecord.LOST_ROWS, describe());
  }
}
