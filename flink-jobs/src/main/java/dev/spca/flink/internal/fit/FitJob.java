package dev.spca.flink.internal.fit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.flink.internal.allreduce.AllReduce;
import dev.spca.flink.internal.runtime.Destination;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.flink.internal.runtime.Job;
import dev.spca.flink.internal.runtime.Locations;
import java.util.UUID;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The batch job: one Flink job for a whole fit, whatever the solver. */
public record FitJob(FitProtocol protocol, Identity identity) implements Job {

  @Override
  public String name() {
    return protocol.fit().canonical() ? "spca cca" : "spca fit";
  }

  @Override
  public int slots(int parallelism) {
    return AllReduce.slots(protocol.sites(), parallelism);
  }

  @Override
  public boolean repeatable() {
    return protocol.files().all().stream().noneMatch(Locations::isPipe);
  }

  @Override
  public void define(StreamExecutionEnvironment env, Destination destination) {
    // The same for a fit that is started again, which must end its predecessor's transactions.
    String transactions = "fit-" + UUID.nameUUIDFromBytes(identity.toText().getBytes(UTF_8));
    destination.attach(AllReduce.define(env, protocol, identity), transactions);
  }
}
