package dev.spca.cli.internal.fleet;

import dev.spca.cli.internal.summary.FleetStatus;
import dev.spca.cli.internal.summary.KeyStatus;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Shows how a job's keys stand. */
@Command(
    name = "status",
    header =
        "Show the keys, worst first: incidents and their culprits, silence, pauses and warm-up.",
    footerHeading = "%nExample:%n",
    footer = "  spca status --bootstrap-servers 127.0.0.1:9092",
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
public final class StatusCommand implements Callable<Integer> {
  @Mixin private RecordFlags records = new RecordFlags();

  @Override
  public Integer call() throws IOException {
    FleetStatus fleet = records.summary().fleet();
    List<KeyStatus> keys =
        fleet.keys(records.areLive() ? System.currentTimeMillis() : fleet.latest()).stream()
            .filter(status -> records.includes(status.key()))
            .toList();
    if (keys.isEmpty()) {
      throw new InvalidInputException("no key has published a record yet, or none matches --key");
    }
    records.print(keys, all -> FleetStatus.print(all, System.out));
    return 0;
  }
}
