package dev.spca.cli.internal.fleet;

import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.peers.Peers;
import dev.spca.core.internal.peers.Profile;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Shows the keys that are unlike others of their kind. */
@Command(
    name = "peers",
    header = "Show which keys are unlike others of their kind, and in which features.",
    description =
        "%nIt finds a device that has been wrong from its first row, which raises no incident.",
    footerHeading = "%nExample:%n",
    footer = "  spca peers --bootstrap-servers 127.0.0.1:9092 --key 'pump-*'",
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
public final class PeersCommand implements Callable<Integer> {

  private static final int SHOWN = 20;
  private static final String LINE = "%-24s  %8s  %6s  %s";

  @Mixin private RecordFlags records = new RecordFlags();

  @Override
  public Integer call() throws IOException {
    List<EstimateRecord> estimates =
        records.summary().estimates().stream()
            .filter(each -> records.includes(each.key()))
            .toList();
    List<Peers.Standing> standings =
        Peers.compare(
            estimates.stream()
                .flatMap(each -> Profile.of(each.key(), each.model()).stream())
                .toList());
    String need =
        "it takes %d keys with the same features and components, each with 100 rows and at most 1,000 features"
            .formatted(Peers.FEWEST);
    if (standings.isEmpty()) {
      throw new InvalidInputException(
          "too few peers among %s: %s"
              .formatted(ModelTable.counted(estimates.size(), "key"), need));
    }
    if (standings.size() < estimates.size()) {
      System.err.println(
          ModelTable.counted(estimates.size() - standings.size(), "key")
              + " could not be compared: "
              + need);
    }
    records.print(standings, PeersCommand::print);
    return 0;
  }

  private static void print(List<Peers.Standing> standings) {
    List<Peers.Standing> unlike = standings.stream().filter(Peers.Standing::unlike).toList();
    System.out.println(
        ModelTable.format(
            "Unlike their peers: %,d of %s.",
            unlike.size(), ModelTable.counted(standings.size(), "key")));
    if (!unlike.isEmpty()) {
      System.out.println(ModelTable.format(LINE, "key", "distance", "peers", "features"));
    }
    for (Peers.Standing each : unlike.subList(0, Math.min(SHOWN, unlike.size()))) {
      List<String> names = each.culprits().keySet().stream().map(Texts::shorten).toList();
      String others =
          names.size() == 1 ? "" : "; also " + String.join(", ", names.subList(1, names.size()));
      System.out.println(
          ModelTable.format(
              LINE,
              Texts.shorten(each.key()),
              ModelTable.format("%,.0f", each.distance()),
              each.peers(),
              names.get(0) + " " + each.how() + others));
    }
    if (unlike.size() > SHOWN) {
      System.out.println(
          ModelTable.format("... and %,d more; --json prints them all", unlike.size() - SHOWN));
    }
  }
}
