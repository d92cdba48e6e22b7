package dev.spca.benchmarks.chaos;

import dev.spca.benchmarks.chaos.Plan.Kill;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.core.InvalidInputException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.flink.util.FileUtils;

/** Whether a job that is killed again and again publishes what an undisturbed one does. */
public final class Chaos {
  public static final String ARGUMENTS = "[KILLS [SEED]]";

  private static final int DEFAULT_KILLS = 100;
  private static final int DEFAULT_SEED = 1;

  private Chaos() {}

  /** Returns whether the outputs were the same. If not, the state and the logs are kept. */
  public static boolean run(List<String> arguments, Path checkout, PrintStream out)
      throws Exception {
    int kills = number(arguments, 0, DEFAULT_KILLS);
    int seed = number(arguments, 1, DEFAULT_SEED);
    Plan plan = Plan.of(kills, seed);
    Path folder = Files.createTempDirectory("spca-chaos-");
    out.printf("%d kills from seed %d, with the logs in %s%n%n", kills, seed, folder);
    long began = System.nanoTime();
    ChaosRun.Result result = ChaosRun.run(plan, seed, checkout, folder, out);

    out.printf("%nVictims: %s%n", tally(plan, Kill::victim));
    out.printf("Moments: %s%n", tally(plan, Kill::moment));
    out.printf("%,d samples in %.0f s%n%n", result.samples(), (System.nanoTime() - began) / 1e9);
    out.println("| Topic | Undisturbed | Killed | Killed, with aborted records |");
    out.println("|---|---|---|---|");
    for (Channel channel : Channel.values()) {
      out.printf(
          "| %s | %,d | %,d | %,d |%n",
          channel,
          result.undisturbed().count(channel),
          result.committed().count(channel),
          result.uncommitted().count(channel));
    }
    List<String> differences = result.committed().differencesFrom(result.undisturbed());
    out.printf(
        "%nSeries of one key in one topic that differ: %d; with aborted records, as a control: %d%n",
        differences.size(), result.uncommitted().differencesFrom(result.undisturbed()).size());
    differences.forEach(out::println);
    if (differences.isEmpty()) {
      FileUtils.deleteDirectory(folder.toFile());
    }
    return differences.isEmpty();
  }

  private static int number(List<String> arguments, int index, int otherwise) {
    if (arguments.size() > 2
        || !arguments.stream().allMatch(word -> word.matches("[1-9]\\d{0,8}"))) {
      throw new InvalidInputException(
          "chaos takes %s, which are whole numbers from 1 up, not '%s'"
              .formatted(ARGUMENTS, String.join(" ", arguments)));
    }
    return index < arguments.size() ? Integer.parseInt(arguments.get(index)) : otherwise;
  }

  private static <T extends Enum<T>> String tally(Plan plan, Function<Kill, T> property) {
    return plan.kills()
        .collect(Collectors.groupingBy(property, TreeMap::new, Collectors.counting()))
        .toString();
  }
}
