package dev.spca.flink.internal.fit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.flink.internal.allreduce.AllReduce;
import dev.spca.flink.internal.job.Job;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.sink.Destination;
import dev.spca.flink.internal.sink.Publication;
import dev.spca.kafka.internal.sites.RemoteSites;
import java.util.List;
import java.util.UUID;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The batch job: one Flink job for a whole fit, whatever the solver. */
public sealed interface FitJob extends Job {
  Fit fit();

  /** The files that the job's tasks read. */
  List<String> inputs();

  /** Adds the fit's loop, and returns the records that it publishes. */
  DataStream<Publication> loop(StreamExecutionEnvironment env);

  @Override
  default String name() {
    return fit().canonical() ? "spca cca" : "spca fit";
  }

  @Override
  default int slots(int parallelism) {
    return AllReduce.slots(fit().sites(), parallelism);
  }

  @Override
  default boolean repeatable() {
    return inputs().stream().noneMatch(Locations::isPipe);
  }

  @Override
  default void define(StreamExecutionEnvironment env, Destination destination) {
    // The same for a fit that is started again, which must end its predecessor's transactions.
    String transactions = "fit-" + UUID.nameUUIDFromBytes(identity().toText().getBytes(UTF_8));
    destination.attach(loop(env), transactions);
  }

  /** A fit whose sites are the job's own tasks. */
  record OnFiles(FitProtocol protocol, Identity identity) implements FitJob {
    @Override
    public Fit fit() {
      return protocol.fit();
    }

    @Override
    public List<String> inputs() {
      return protocol.files().all();
    }

    @Override
    public DataStream<Publication> loop(StreamExecutionEnvironment env) {
      return AllReduce.define(env, protocol, identity);
    }
  }

  /** A fit whose sites each run {@code spca site}. It knows them by name alone. */
  record Remote(FitRecords records, RemoteSites sites, Identity identity) implements FitJob {
    @Override
    public Fit fit() {
      return records.fit();
    }

    @Override
    public List<String> inputs() {
      return List.of();
    }

    @Override
    public DataStream<Publication> loop(StreamExecutionEnvironment env) {
      return AllReduce.define(env, new RemoteProtocol(records), sites, fit(), identity);
    }
  }
}
