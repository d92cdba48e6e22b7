package dev.spca.flink.internal.online;

import dev.spca.commandline.internal.files.Locations;
import dev.spca.engine.internal.EngineSettings;
import dev.spca.engine.internal.StartingModels;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.flink.internal.stream.LearnStep;
import dev.spca.flink.internal.stream.Sampler;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.kafka.KafkaSettings;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;

/**
 * The online job: samples → parse → key → score, then learn → estimates, metrics, scores,
 * rejections.
 */
public record StreamJob(
    SampleSource input, EngineSettings settings, StartingModels starts, Identity identity)
    implements Job {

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
    return !(input instanceof SampleSource.Table table && Locations.isPipe(table.location()));
  }

  @Override
  public void define(StreamExecutionEnvironment env, Destination destination) {
    Job.prepare(env);
    SampleSource.Streams read = input.read(env, settings);
    LearnStep.Silence silence =
        repeatable() && !(input instanceof SampleSource.Table table && table.follows())
            ? LearnStep.Silence.CAUGHT_UP
            : LearnStep.Silence.CLOCK;
    KafkaSettings kafka = destination.kafka();
    boolean endless = !(input instanceof SampleSource.Table file) || file.follows();
    DataStream<Parsed> samples =
        kafka != null && endless
            ? read.samples().union(ControlSource.addTo(env, kafka))
            : read.samples();
    DataStream<Publication> records =
        new LearnStep("learn", settings, starts, identity, silence)
            .addTo(samples, new AlreadyParsed())
            .flatMap(new Publisher(settings.tombstones()), Publication.TYPE)
            .name("To JSON")
            .uid("publish");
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

  /** The sources parse, since only then is a sample's key known. */
  private record AlreadyParsed() implements Sampler<Parsed> {
    @Override
    public String key(Parsed element) {
      return element.key();
    }

    @Override
    public Parsed read(Parsed element, long time, Origin arrival) {
      return element;
    }
  }

  /**
   * With {@code tombstones}, the notice of a key's expiry is followed by its estimate's deletion.
   */
  private record Publisher(boolean tombstones)
      implements FlatMapFunction<OutputRecord, Publication> {
    @Override
    public void flatMap(OutputRecord record, Collector<Publication> out) {
      out.collect(Publication.of(record));
      if (tombstones
          && record instanceof NoticeRecord notice
          && notice.kind().equals(NoticeRecord.EXPIRED)) {
        out.collect(Publication.tombstone(record.key()));
      }
    }
  }
}
