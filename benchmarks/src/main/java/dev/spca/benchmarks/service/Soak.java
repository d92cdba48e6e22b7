package dev.spca.benchmarks.service;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import dev.spca.kafka.RecordConsumer;
import dev.spca.kafka.Topics;
import java.io.PrintStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * The service's memory over a long run of a {@link Fleet}. The heap is fixed and touched in
 * advance, so the resident size shows what grows outside it, and the live heap what grows inside.
 */
public final class Soak {
  public static final String ARGUMENTS = "[MINUTES]";

  private static final int DEFAULT_MINUTES = 60;
  private static final int MINUTES_BETWEEN_LINES = 2;
  private static final String HEAP = "-Xms256m -Xmx256m -XX:+AlwaysPreTouch";

  /** A tenth of the keys are wide, and a tenth have a season. */
  private static final String KINDS =
      "--keys=[{match: '*0-*', tracked-features: 8}, {match: '*1-*', season: 1d}]";

  private long incidents;
  private long expired;
  private long rejected;

  private Soak() {}

  /** Returns whether incidents opened, keys expired and readings were set aside, as they should. */
  public static boolean run(List<String> arguments, PrintStream out) throws Exception {
    if (arguments.size() > 1
        || !arguments.stream().allMatch(word -> word.matches("[1-9]\\d{0,4}"))) {
      throw new InvalidInputException(
          "soak takes a whole number of minutes, not '%s'".formatted(String.join(" ", arguments)));
    }
    return new Soak()
        .run(arguments.isEmpty() ? DEFAULT_MINUTES : Integer.parseInt(arguments.get(0)), out);
  }

  private boolean run(int minutes, PrintStream out) throws Exception {
    String[] flags =
        Stream.concat(Fleet.FLAGS.stream(), Stream.of("--expire-after=30", "--tombstones", KINDS))
            .toArray(String[]::new);
    Topics topics = Topics.defaults();
    try (ServiceProcess service = new ServiceProcess(HEAP, flags);
        Fleet fleet = new Fleet(service.kafka());
        RecordConsumer records =
            RecordConsumer.open(
                service.kafka(), topics.incidents(), topics.metrics(), topics.rejected())) {
      out.println(
          "| Minute | Readings | Incidents | Keys expired | Set aside | Live heap, MB | Resident, MB | Threads | Open files |\n|---|---|---|---|---|---|---|---|---|");
      Instant due = Instant.now();
      for (int minute = 1; minute <= minutes; minute++) {
        for (int row = 0; row < 60 * Fleet.ROWS_A_SECOND; row++) {
          fleet.sendRow();
          due = due.plusMillis(1000 / Fleet.ROWS_A_SECOND);
          countUntil(due, records);
        }
        if (minute % MINUTES_BETWEEN_LINES == 0 || minute == minutes) {
          out.printf(
              "| %d | %,d | %,d | %,d | %,d | %.1f | %.0f | %d | %d |%n",
              minute,
              fleet.readings(),
              incidents,
              expired,
              rejected,
              service.liveHeapMegabytes(),
              service.residentMegabytes(),
              service.threads(),
              service.openFiles());
        }
      }
    }
    return incidents > 0 && expired > 0 && rejected > 0;
  }

  private void countUntil(Instant time, RecordConsumer records) {
    for (Instant now = Instant.now(); now.isBefore(time); now = Instant.now()) {
      records.poll(Duration.between(now, time).plusMillis(1)).forEach(this::count);
    }
  }

  private void count(OutputRecord record) {
    if (record instanceof IncidentRecord change && change.incident().isOpen()) {
      incidents++;
    } else if (record instanceof NoticeRecord notice
        && notice.kind().equals(NoticeRecord.EXPIRED)) {
      expired++;
    } else if (record instanceof RejectedRecord) {
      rejected++;
    }
  }
}
