package dev.spca.cli.internal.summary;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.time.Duration;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How one key stands.
 *
 * @param pause the pause in words, if there is one
 * @param silentSeconds since its last record
 * @param tier that of its open incident, if it has one
 * @param culprits those of that incident, with their shares
 * @param incidents how many it has had, and {@code critical} how many of those were
 */
public record KeyStatus(
    String key,
    long rows,
    boolean paused,
    @Nullable String pause,
    boolean warmingUp,
    long silentSeconds,
    @Nullable String tier,
    @Nullable Double severity,
    Map<String, Double> culprits,
    long incidents,
    long critical) {

  /** As in the alert on a stale model. */
  private static final long SILENT_AFTER = Duration.ofMinutes(15).toSeconds();

  /** The states, from the worst. */
  public enum State {
    CRITICAL,
    WARNING,
    SILENT,
    PAUSED,
    WARMING_UP,
    NORMAL;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  static final Comparator<KeyStatus> WORST_FIRST =
      Comparator.comparing(KeyStatus::state)
          .thenComparing(status -> -Objects.requireNonNullElse(status.severity, 0.0))
          .thenComparing(status -> -status.critical)
          .thenComparing(status -> -status.incidents)
          .thenComparing(KeyStatus::key);

  @JsonProperty
  @JsonSerialize(using = ToStringSerializer.class)
  public State state() {
    if (tier != null) {
      return tier.equals(State.CRITICAL.toString()) ? State.CRITICAL : State.WARNING;
    }
    return paused
        ? State.PAUSED
        : silentSeconds > SILENT_AFTER ? State.SILENT : warmingUp ? State.WARMING_UP : State.NORMAL;
  }
}
