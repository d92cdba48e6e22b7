package dev.spca.flink.internal.bounded;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.flink.internal.runtime.RecordOutputs;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.OutputRecord;
import java.io.Serializable;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;

/**
 * Key → gather, then fit.
 *
 * @param features none if the values go by position
 * @param heapShare how much of its TaskManager's heap one key's rows may take
 */
public record FitStep(String uid, Fit fit, List<String> features, double heapShare)
    implements Serializable {

  public <T> SingleOutputStreamOperator<OutputRecord> addTo(
      DataStream<T> input, Sampler<T> sampler) {
    return input
        .keyBy(sampler::key, Types.STRING)
        .transform(uid, RecordOutputs.TYPE, new FitOperator<>(this, sampler))
        .uid(uid);
  }
}
