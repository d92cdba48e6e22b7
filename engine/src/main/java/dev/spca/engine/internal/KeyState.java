package dev.spca.engine.internal;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.online.RowProcessor;
import dev.spca.formats.internal.assembly.RowAssembler;
import dev.spca.formats.internal.sample.Counters;
import dev.spca.formats.internal.sample.FlagAdvisor;
import dev.spca.formats.internal.sample.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that is kept for a key, but its {@link Learner}. Times are in milliseconds. */
public final class KeyState {
  public static final long NEVER = Long.MAX_VALUE;

  RowProcessor processor;

  /** What fixed the key's features, in words. */
  String fixedBy;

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

  /** The rows that still take readings, if the key has had any readings. */
  @Nullable RowAssembler assembler;

  /** The most that the open rows have taken, which is what they count for in the budget. */
  long assemblyBytes;

  /** The last value of each counter, if the job has any. */
  @Nullable Counters counters;

  FlagAdvisor advisor = new FlagAdvisor();

  KeyState(RowProcessor processor, String fixedBy) {
    this.processor = processor;
    this.fixedBy = fixedBy;
  }

  /** A key that has had readings, but no whole row yet. */
  static KeyState unopened() {
    return new KeyState(RowProcessor.unopened(), "");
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
        + advisor.bytes()
        + (counters == null ? 0 : counters.bytes())
        + (assembler == null ? 0 : assembler.bytes())
        + (provisionalLoadings == null ? 0 : 8L * provisionalLoadings.data().length);
  }

  /**
   * What the key counts for in the budget after some more rows and features, its learner included.
   */
  long bytesAfter(int moreRows, int moreFeatures, EngineSettings settings) {
    long rows = processor.rows() + moreRows;
    int features = processor.features().size() + moreFeatures;
    return 200
        + assemblyBytes
        + RowProcessor.bytesAfter(rows, features, settings.learner())
        + FlagAdvisor.mostBytes(rows, features)
        + (settings.hasCounters() ? Counters.bytes(features) : 0);
  }

  public KeyState copy() {
    KeyState copy = new KeyState(processor.copy(), fixedBy);
    copy.sequence = sequence;
    copy.lastSeen = lastSeen;
    copy.waitingSince = waitingSince;
    copy.timer = timer;
    copy.provisionalLoadings = provisionalLoadings;
    copy.mismatches = mismatches;
    copy.rowTime = rowTime;
    copy.saidIgnored = saidIgnored;
    copy.assembler = assembler == null ? null : assembler.copy();
    copy.assemblyBytes = assemblyBytes;
    copy.counters = counters == null ? null : counters.copy();
    copy.advisor = advisor.copy();
    return copy;
  }
}
