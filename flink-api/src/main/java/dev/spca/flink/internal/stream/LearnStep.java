package dev.spca.flink.internal.stream;

import dev.spca.core.internal.online.Settings;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.formats.OutputRecord;
import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/** Key → score, then learn: the step that {@code spca stream} and a user's job both run. */
public record LearnStep(
    String uid, EngineSettings settings, StartingModels starts, Identity identity, Silence silence)
    implements Serializable {

  /** Flink's batch mode sorts each key's rows anew, and drops a key's state without telling. */
  public static final String NEEDS_STREAMING =
      "the online learners need execution.runtime-mode STREAMING, which also takes bounded streams";

  /** The time in which a key's silence is measured, for its expiry. */
  public enum Silence {
    /** The clock's, for an input that is always caught up. */
    CLOCK,
    /** The time for which the source has had nothing to read, which its watermarks report. */
    CAUGHT_UP,
    /** The watermarks' own. */
    EVENT_TIME
  }

  /** The settings that any key's state depends on, by the names of their flags. */
  public static Identity identityOf(EngineSettings settings) {
    Settings.Shape shape = settings.learner().shape();
    return Identity.of("stream")
        .with("--algorithm", shape.algorithm())
        .with("--components", shape.components())
        .with("--no-center", !shape.center())
        .with("--standardize", shape.standardize())
        .with("--transform", settings.learner().names().transform())
        .with("--season", settings.learner().schedule().season().toDays() + "d");
  }

  /** Elements are keyed before anything else is done to them, which keeps each key's order. */
  public <T> SingleOutputStreamOperator<OutputRecord> addTo(
      DataStream<T> input, Sampler<T> sampler) {
    return input
        .keyBy(sampler::key, Types.STRING)
        .transform("Learn", RecordOutputs.TYPE, new LearnOperator<>(this, sampler))
        .uid(uid);
  }
}
