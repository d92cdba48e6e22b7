package dev.spca.cli.internal.report;

import static java.util.Objects.requireNonNull;

import dev.spca.cli.internal.summary.FleetStatus;
import dev.spca.cli.internal.summary.IncidentTable;
import dev.spca.cli.internal.summary.KeyStatus;
import dev.spca.core.Incident;
import dev.spca.core.internal.peers.Peers;
import dev.spca.core.internal.peers.Profile;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.OutputRecord;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the report keeps of all keys, however many: how each stands, the gravest incidents, and the
 * odd keys.
 */
final class Overview {
  private static final int MOST_INCIDENTS = 1_000;
  private static final int MOST_ODD_KEYS = 100;

  /**
   * One incident on the timeline.
   *
   * @param opened its first row's time, if it is {@code timed}
   * @param closed null while it is open
   */
  record Span(
      String key,
      long opened,
      @Nullable Long closed,
      long firstRow,
      @Nullable Long lastRow,
      boolean timed,
      boolean critical,
      float severity,
      String culprits) {}

  /** One key's line. */
  record Line(String key, String state, long rows, long incidents, long critical, String detail) {}

  record View(
      List<Line> keys,
      List<Span> incidents,
      long incidentCount,
      List<Peers.Standing> odd,
      int compared,
      long lastRowTime) {}

  private static final Comparator<Span> GRAVITY =
      Comparator.comparing(Span::critical).thenComparing(Span::severity);

  private long lastRowTime;
  private final FleetStatus status = new FleetStatus();
  private final Map<String, Profile> profiles = new HashMap<>();
  private final Map<String, IncidentRecord> open = new HashMap<>();
  private final Queue<Span> closed = new PriorityQueue<>(GRAVITY);

  void add(OutputRecord record) {
    status.accept(record);
    if (record instanceof EstimateRecord estimate) {
      profiles.remove(record.key());
      lastRowTime =
          Math.max(lastRowTime, Objects.requireNonNullElse(Page.time(estimate.time()), 0L));
      Profile.of(record.key(), estimate.model())
          .ifPresent(profile -> profiles.put(record.key(), profile));
    } else if (record instanceof IncidentRecord changed && changed.incident().isOpen()) {
      open.put(record.key(), changed);
    } else if (record instanceof IncidentRecord changed) {
      Incident incident = changed.incident();
      IncidentRecord opening = Objects.requireNonNullElse(open.remove(record.key()), changed);
      closed.add(
          span(opening, changed, incident.critical(), incident.severity(), incident.culprits()));
      if (closed.size() > MOST_INCIDENTS) {
        closed.remove();
      }
    }
  }

  private static Span span(
      IncidentRecord opening,
      @Nullable IncidentRecord closing,
      boolean critical,
      double severity,
      Map<String, Double> culprits) {
    return new Span(
        opening.key(),
        timeOf(opening),
        closing == null ? null : Long.valueOf(timeOf(closing)),
        opening.incident().firstRow(),
        closing == null ? null : Long.valueOf(closing.incident().lastRow().orElseThrow()),
        Page.time(opening.time()) != null,
        critical,
        (float) Math.min(severity, Float.MAX_VALUE),
        IncidentTable.culprits(culprits));
  }

  private static long timeOf(IncidentRecord record) {
    return Objects.requireNonNullElse(Page.time(record.time()), 0L);
  }

  View view() {
    List<KeyStatus> keys = status.keys(status.latest());
    Stream<Span> stillOpen =
        keys.stream()
            .filter(key -> key.severity() != null && open.containsKey(key.key()))
            .map(
                key ->
                    span(
                        requireNonNull(open.get(key.key())),
                        null,
                        key.state() == KeyStatus.State.CRITICAL,
                        requireNonNull(key.severity()),
                        key.culprits()));
    List<Peers.Standing> standings = Peers.compare(profiles.values());
    return new View(
        keys.stream()
            .map(
                key ->
                    new Line(
                        key.key(),
                        key.state().toString(),
                        key.rows(),
                        key.incidents(),
                        key.critical(),
                        FleetStatus.detail(key)))
            .toList(),
        Stream.concat(stillOpen, closed.stream().sorted(GRAVITY.reversed()))
            .limit(MOST_INCIDENTS)
            .toList(),
        keys.stream().mapToLong(KeyStatus::incidents).sum(),
        standings.stream().filter(Peers.Standing::unlike).limit(MOST_ODD_KEYS).toList(),
        standings.size(),
        lastRowTime);
  }
}
