package dev.spca.formats.internal.message;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Watches what a parser makes of a topic's records, and says when the user should be told. */
public final class TopicNotices {
  /** So many records show which names there are, and whether most are rejected. */
  private static final int ENOUGH = 20;

  /** Where a record has only some of a row's readings, a name may take longer to appear. */
  private static final int ENOUGH_READINGS = 1_000;

  /** Rejections are counted afresh after so many records, to notice a topic that turns bad. */
  private static final int WINDOW = 1_000;

  private final DecodingReport report;
  private final long enoughForNames;
  private long records;
  private int counted;
  private int rejected;
  private boolean toldOfRejections;

  public TopicNotices(DecodingReport report, SampleOptions options) {
    this.report = report;
    enoughForNames =
        options.assemblesRows()
            ? Math.max(ENOUGH_READINGS, 10L * options.columns().size())
            : ENOUGH;
  }

  /** The notices that are due after a record gave these results. */
  public List<Notice> after(List<Parsed> results, Origin origin) {
    Rejection rejection = onlyRejection(results);
    if (rejection != null && rejection.cause() == RejectionCause.TOMBSTONE) {
      return List.of();
    }
    boolean namesWereRead =
        rejection == null || rejection.cause() == RejectionCause.UNKNOWN_FEATURE;
    if (namesWereRead && ++records == enoughForNames) {
      report.remarkOnUnseen("the first " + records + " records");
    }
    if (counted++ == WINDOW) {
      counted = 1;
      rejected = 0;
    }
    rejected += rejection == null ? 0 : 1;
    boolean mostlyRejected = !toldOfRejections && counted >= ENOUGH && 2 * rejected > counted;
    List<DecodingReport.Remark> remarks = report.takeRemarks();
    if (remarks.isEmpty() && !mostlyRejected) {
      return List.of();
    }
    List<Notice> notices = new ArrayList<>();
    for (DecodingReport.Remark remark : remarks) {
      notices.add(new Notice(remark.kind(), remark.subject(), remark.message(), origin));
    }
    if (mostlyRejected && rejection != null) {
      toldOfRejections = true;
      String message =
          "most records are rejected (%d of the last %d), such as offset %d of partition %d: %s. 'spca inspect' shows what the topic holds, and the flags that read it"
              .formatted(
                  rejected, counted, origin.position(), origin.partition(), rejection.reason());
      notices.add(new Notice(NoticeRecord.MOSTLY_REJECTED, "", message, origin));
    }
    return notices;
  }

  /** A rejection, if the record gave some and no sample. */
  private static @Nullable Rejection onlyRejection(List<Parsed> results) {
    Rejection found = null;
    for (Parsed result : results) {
      if (!(result instanceof Rejection rejection)) {
        return null;
      }
      found = rejection;
    }
    return found;
  }
}
