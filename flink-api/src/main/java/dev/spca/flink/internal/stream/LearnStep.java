package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.formats.OutputRecord;
import java.io.Serializable;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Key → score, then learn: the step that {@code spca stream} and a user's job both run.
 *
 * @param readsPipe whether the input is always caught up. For any other, its watermarks say so
 */
public record LearnStep(
    String uid,
    EngineSettings settings,
    StartingModels starts,
    Identity identity,
    boolean readsPipe)
    implements Serializable {

  /** Elements are keyed before anything else is done to them, which keeps each key's order. */
  public <T> SingleOutputStreamOperator<OutputRecord> addTo(
      DataStream<T> input, Sampler<T> sampler) {
    return input
        .keyBy(sampler::key, Types.STRING)
        .transform("Learn", RecordOutputs.TYPE, new LearnOperator<>(this, sampler))
        .uid(uid);
  }
}
