package dev.spca.cli.internal.summary;

import static java.util.Objects.requireNonNull;

import dev.spca.core.Incident;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.PrintStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How each key stands, from a job's records. Those of one topic must come in order, but the topics
 * in any.
 */
public final class FleetStatus implements Consumer<OutputRecord> {
  /** With the two lines around them, so many fit a terminal. */
  private static final int SHOWN = 20;

  private static final String LINE = "%-10s  %-24s  %11s  %9s  %s";

  /** Other notices may be about a topic, which is no key. */
  private static final Set<String> OF_A_KEY =
      Set.of(
          NoticeRecord.TOO_FEW_ROWS,
          NoticeRecord.NOTHING_VARIES,
          NoticeRecord.PAUSED,
          NoticeRecord.RESUMED,
          NoticeRecord.RESET,
          NoticeRecord.EXPIRED);

  private static final class Key {
    long rows;
    boolean warmingUp = true;
    long estimated = Long.MIN_VALUE;
    long reset = Long.MIN_VALUE;
    long expired = Long.MIN_VALUE;
    long heard;
    long incidents;
    long critical;
    @Nullable String pause;
    @Nullable Incident open;
    @Nullable Incident news;

    KeyStatus status(String key, long now) {
      Incident incident =
          open != null
                  && news != null
                  && news.id() == open.id()
                  && news.firstRow() == open.firstRow()
              ? news
              : open;
      boolean anew = reset > estimated;
      return new KeyStatus(
          key,
          anew ? 0 : rows,
          pause != null,
          pause,
          anew || warmingUp,
          Math.max(0, now - heard) / 1000,
          incident == null
              ? null
              : (incident.critical() ? KeyStatus.State.CRITICAL : KeyStatus.State.WARNING)
                  .toString(),
          incident == null ? null : Double.valueOf(incident.severity()),
          incident == null ? Map.of() : incident.culprits(),
          incidents + (incident == null ? 0 : 1),
          critical + (incident != null && incident.critical() ? 1 : 0));
    }
  }

  private final Map<String, Key> keys = new HashMap<>();
  private long latest;

  @Override
  public void accept(OutputRecord record) {
    if (record instanceof EstimateRecord estimate) {
      Key key = heardOf(record);
      key.rows = estimate.model().rows();
      key.warmingUp = estimate.model().detector().limit().isEmpty();
      key.estimated = estimate.timestamp();
    } else if (record instanceof IncidentRecord changed) {
      Key key = heardOf(record);
      key.open = changed.incident().isOpen() ? changed.incident() : null;
      key.incidents += key.open == null ? 1 : 0;
      key.critical += changed.incident().critical() ? 1 : 0;
    } else if (record instanceof NoticeRecord notice
        && (OF_A_KEY.contains(notice.kind()) || notice.incident().isPresent())) {
      take(notice, heardOf(record));
    }
  }

  private static void take(NoticeRecord notice, Key key) {
    key.news = notice.incident().orElse(key.news);
    switch (notice.kind()) {
      case NoticeRecord.PAUSED -> key.pause = notice.message();
      case NoticeRecord.RESUMED -> key.pause = null;
      case NoticeRecord.RESET -> key.reset = notice.timestamp();
      case NoticeRecord.EXPIRED -> {
        key.expired = notice.timestamp();
        key.pause = null;
      }
      default -> {}
    }
  }

  private Key heardOf(OutputRecord record) {
    Key key = keys.computeIfAbsent(record.key(), first -> new Key());
    key.heard = Math.max(key.heard, record.timestamp());
    latest = Math.max(latest, record.timestamp());
    return key;
  }

  /** The time of the newest record. */
  public long latest() {
    return latest;
  }

  /** The keys that have not expired, from the worst, as they stand at a time. */
  public List<KeyStatus> keys(long now) {
    return keys.entrySet().stream()
        .filter(entry -> entry.getValue().expired < entry.getValue().heard)
        .map(entry -> entry.getValue().status(entry.getKey(), now))
        .sorted(KeyStatus.WORST_FIRST)
        .toList();
  }

  /** Prints how many keys are in each state, and the worst of them. */
  public static void print(List<KeyStatus> keys, PrintStream out) {
    Map<KeyStatus.State, Long> counts =
        keys.stream()
            .collect(Collectors.groupingBy(KeyStatus::state, TreeMap::new, Collectors.counting()));
    out.println(
        ModelTable.counted(keys.size(), "key")
            + counts.entrySet().stream()
                .map(count -> ModelTable.format("%,d %s", count.getValue(), count.getKey()))
                .collect(Collectors.joining(", ", ": ", "")));
    out.println(ModelTable.format(LINE, "state", "key", "rows", "incidents", "now"));
    for (KeyStatus key : keys.subList(0, Math.min(SHOWN, keys.size()))) {
      out.println(
          ModelTable.format(
                  LINE,
                  key.state(),
                  Texts.shorten(key.key()),
                  ModelTable.format("%,d", key.rows()),
                  key.incidents(),
                  detail(key))
              .stripTrailing());
    }
    if (keys.size() > SHOWN) {
      out.println(
          ModelTable.format(
              "... and %,d more, none of them worse; --json prints them all", keys.size() - SHOWN));
    }
  }

  /** What there is to say of a key beside its state. */
  public static String detail(KeyStatus key) {
    return switch (key.state()) {
      case CRITICAL, WARNING ->
          ModelTable.format(
              "severity %.3g: %s",
              requireNonNull(key.severity()), IncidentTable.culprits(key.culprits()));
      case PAUSED -> Texts.printable(String.valueOf(key.pause()));
      case SILENT -> ModelTable.format("no record for %,d minutes", key.silentSeconds() / 60);
      case WARMING_UP, NORMAL -> "";
    };
  }
}
