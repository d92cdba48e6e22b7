package dev.spca.engine.internal;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.model.FeatureNames;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.internal.input.KeyInput;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that is kept for a key, but its {@link Learner}. Times are in milliseconds. */
public final class KeyState {
  public static final long NEVER = Long.MAX_VALUE;

  RowProcessor processor = RowProcessor.unopened();
  FeatureSource source = FeatureSource.of(FeatureSource.Kind.NONE);
  KeyInput input = new KeyInput();

  /** How many estimates the key has published. */
  long sequence;

  /** When the key last sent a row, in {@link EngineClock#caughtUpTime}. */
  long lastSeen;

  /** When the oldest row arrived that no estimate covers yet. */
  long waitingSince = NEVER;

  /** When the key's one timer fires. */
  long timer = NEVER;

  /** How many samples in a row have not matched the features. */
  long mismatches;

  /**
   * The loadings of the last estimate, if that was of waiting rows and so is not the model in use.
   */
  @Nullable Matrix provisionalLoadings;

  /** The time of the last row, or {@link Sample#NO_TIME}. */
  long rowTime = Sample.NO_TIME;

  /** Whether the key has said that it leaves out some names. */
  boolean saidIgnored;

  /** Whether it has said that its rows are out of order. */
  boolean saidReversed;

  /** The most that the field kinds and open rows have taken, which is what the budget counts. */
  long inputBytes;

  /** Null in state from before format version 3. */
  @Nullable KeyShape shape;

  /** Whether it has said that its settings now ask for another shape. */
  boolean saidOutdated;

  /** Null unless a command has paused it. */
  @Nullable Pause pause;

  // These follow from the settings, and are not stored.
  KeyKinds.@Nullable Kind kind;
  boolean isOutdated;

  // The heap that the last features measured take. This is not stored.
  private List<String> measured = List.of();
  private long nameBytes;

  /** What is left of a key that forgets all it has learned. */
  KeyState withoutModel() {
    KeyState fresh = new KeyState();
    fresh.input = input;
    fresh.inputBytes = inputBytes;
    fresh.sequence = sequence;
    fresh.lastSeen = lastSeen;
    fresh.timer = timer;
    fresh.rowTime = rowTime;
    fresh.pause = pause == null ? null : new Pause(0, pause.until());
    return fresh;
  }

  void addFeatures(List<String> names) {
    processor.addFeatures(names);
    if (provisionalLoadings != null) {
      provisionalLoadings =
          provisionalLoadings.spreadRows(
              IntStream.range(0, provisionalLoadings.rows()).toArray(),
              processor.features().size());
    }
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 200
        + processor.bytes()
        + nameBytes(processor.features())
        + input.bytes()
        + (provisionalLoadings == null ? 0 : 8L * provisionalLoadings.data().length);
  }

  /** Roughly the heap that some features' names take. All keys share those that go by position. */
  long nameBytes(List<String> features) {
    if (!features.equals(measured)) {
      boolean positional = features.equals(FeatureNames.positional(features.size()));
      nameBytes = positional ? 0 : FeatureNames.bytes(features);
    }
    measured = features;
    return nameBytes;
  }

  public KeyState copy() {
    return KeyStateLayout.read(processor.copy(), KeyStateLayout.sections(this).reader());
  }
}
