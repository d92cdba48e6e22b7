package dev.spca.formats;

import dev.spca.core.Incident;
import java.util.Optional;

/**
 * Something that a key has to say in words.
 *
 * @param kind one of a few fixed names in lower case with hyphens, fit for a metric's label; later
 *     releases may add more
 * @param incident the open incident as it stands, in a notice that is about one
 */
public record NoticeRecord(
    String key, long timestamp, String kind, String message, Optional<Incident> incident)
    implements OutputRecord {

  /** The key has not had enough rows for a model. */
  public static final String TOO_FEW_ROWS = "too-few-rows";

  /** The key has had enough rows, but too few of its features vary. */
  public static final String NOTHING_VARIES = "nothing-varies";

  /** Sample after sample does not match the key's features. */
  public static final String FEATURES_MISMATCH = "features-mismatch";

  /** New names have joined the key's features. */
  public static final String FEATURES_ADDED = "features-added";

  /**
   * The key has come to have too many names for a covariance of all, and tracks some from now on.
   */
  public static final String FEATURES_TRACKED = "features-tracked";

  /** The key leaves out names that are not among its features. */
  public static final String FEATURES_IGNORED = "features-ignored";

  /** The key was idle for too long, and its state was dropped. */
  public static final String EXPIRED = "expired";

  /** The key's estimate is larger than the broker takes, and was not published. */
  public static final String ESTIMATE_TOO_LARGE = "estimate-too-large";

  /** Fields of the messages hold no numbers, and are not features. */
  public static final String FIELDS_LEFT_OUT = "fields-left-out";

  /** A name that a flag gives has appeared in no message. */
  public static final String NAME_NOT_FOUND = "name-not-found";

  /** The messages or their values look as if a flag were missing, and the notice names it. */
  public static final String FLAG_SUGGESTED = "flag-suggested";

  /** Most of a topic's records are rejected. */
  public static final String MOSTLY_REJECTED = "mostly-rejected";

  /** The mathematics failed on the key's rows, and it keeps its last good model. */
  public static final String LEARNING_FAILED = "learning-failed";

  /** The starting estimates have none for the key, so it starts from nothing. */
  public static final String NO_STARTING_MODEL = "no-starting-model";

  /** There is no memory for the key's model, so its rows are set aside. */
  public static final String STATE_BUDGET = "state-budget";

  /** The input ended while the key was inside an incident. */
  public static final String INCIDENT_OPEN = "incident-open";

  /** The incidents topic cannot be written, and this notice stands in for an incident's record. */
  public static final String INCIDENT_NOT_PUBLISHED = "incident-not-published";

  /** An incident has lasted under a model that does not learn from it, and may need a new one. */
  public static final String REFIT = "refit";

  /** Rows left a topic before they had been read. The record's key is the topic's name. */
  public static final String LOST_ROWS = "lost-rows";

  /** The brokers aborted a checkpoint's records. The record's key is the topic prefix. */
  public static final String LOST_OUTPUT = "lost-output";

  /** The key's open incident has become critical, or has another culprit. */
  public static final String INCIDENT_UPDATED = "incident-updated";

  /** A row is dated before the one that came before it. */
  public static final String TIME_REVERSED = "time-reversed";

  /** A command has paused the key. It is repeated with each estimate while the pause lasts. */
  public static final String PAUSED = "paused";

  /** The key's pause has ended. */
  public static final String RESUMED = "resumed";

  /** A command has made the key forget all that it had learned. */
  public static final String RESET = "reset";

  /** One of the job's tasks has carried out a command. */
  public static final String COMMAND_DONE = "command-done";

  /** The key's settings have changed in a way that only a reset can apply. */
  public static final String SETTINGS_KEPT = "settings-kept";

  /** A notice that is about no incident. */
  public NoticeRecord(String key, long timestamp, String kind, String message) {
    this(key, timestamp, kind, message, Optional.empty());
  }
}
