package dev.spca.flink.internal.stream;

import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.runtime.Destination;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Locations;
import dev.spca.flink.internal.runtime.Publication;
import dev.spca.formats.internal.sample.Parsed;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * The online job: samples → parse → key → score, then learn → estimates, metrics, scores,
 * rejections.
 */
public record StreamJob(
    Input input, EngineSettings settings, StartingModels starts, Identity identity) implements Job {

  @Override
  public String name() {
    return "spca stream";
  }

  @Override
  public int slots(int parallelism) {
    return parallelism;
  }

  @Override
  public boolean repeatable() {
    return !(input instanceof Input.Table table && Locations.isPipe(table.location()));
  }

  @Override
  public void define(StreamExecutionEnvironment env, Destination destination) {
    Job.prepare(env);
    Input.Streams read = input.read(env, settings);
    DataStream<Publication> records =
        read.samples()
            .keyBy(Parsed::key, Types.STRING)
            .transform(
                "Learn",
                Publication.TYPE,
                new LearnOperator(settings, starts, identity, !repeatable()))
            .uid("learn");
    destination.attach(
        read.notices().map(notices -> merge(records, notices)).orElse(records), "stream");
  }

  /**
   * The sinks are chained to the added operator as they otherwise are to the learner. Their state
   * records the maximum parallelism of that chain, and is restored only under the same.
   */
  private static DataStream<Publication> merge(
      DataStream<Publication> records, DataStream<Publication> notices) {
    return records
        .union(notices)
        .map(record -> record, Publication.TYPE)
        .name("Records")
        .uid("stream-records");
  }
}
