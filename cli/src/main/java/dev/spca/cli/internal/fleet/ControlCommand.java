package dev.spca.cli.internal.fleet;

import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.DurationText;
import dev.spca.formats.internal.cells.NamePatterns;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Command;
import dev.spca.kafka.internal.ControlClient;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Pauses, resumes or resets keys of the running job. */
@CommandLine.Command(
    name = "control",
    header = "Pause, resume or reset keys of the running job.",
    description =
        "%nA paused key is neither judged nor learned. A key that is reset learns anew. It returns once a checkpoint holds the command.",
    footerHeading = "%nExample:%n",
    footer = "  spca control pause --key 'pump-1*' --for 2h --bootstrap-servers 127.0.0.1:9092",
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
public final class ControlCommand implements Callable<Integer> {
  private enum Action {
    PAUSE("Paused"),
    RESUME("Resumed"),
    RESET("Reset");

    private final String done;

    Action(String done) {
      this.done = done;
    }
  }

  @Parameters(paramLabel = "pause|resume|reset", description = "What to do.")
  private Action action = Action.PAUSE;

  @Option(
      names = "--key",
      paramLabel = "PATTERN",
      required = true,
      description = "A key, or a pattern in which * is any text.")
  private String pattern = "";

  @Option(
      names = "--for",
      paramLabel = "DURATION",
      description = "End the pause after so long, such as 2h. Default: never.")
  private @Nullable String length;

  @Option(names = "--yes", description = "Reset all the keys that match, however many.")
  private boolean confirmed;

  @Option(
      names = "--timeout",
      paramLabel = "SECONDS",
      description = "How long to wait for the job. Default: ${DEFAULT-VALUE}.")
  private int timeout = 45;

  @Option(names = "--json", description = "Print the result as a line of JSON.")
  private boolean json;

  @Mixin private KafkaFlags kafka = new KafkaFlags();

  @Override
  public Integer call() throws InterruptedException {
    if (timeout < 1) {
      throw new InvalidInputException("--timeout must be at least 1");
    }
    long until = until();
    ControlClient job = new ControlClient(kafka.settings(), Duration.ofSeconds(timeout));
    if (action == Action.RESET && NamePatterns.isPattern(pattern) && !confirmed) {
      int matching = job.send(Command.Verb.COUNT, pattern, until);
      if (matching > 1) {
        throw new InvalidInputException(
            ModelTable.format(
                "%,d keys match %s, and would lose their models; give --yes to reset them all",
                matching, Texts.quote(pattern)));
      }
    }
    int keys = job.send(Command.Verb.valueOf(action.name()), pattern, until);
    if (keys == 0) {
      throw new InvalidInputException(
          "the job has no key that matches "
              + Texts.quote(pattern)
              + "; spca status lists its keys");
    }
    String end = length == null ? "." : " until " + Instant.ofEpochMilli(until) + ".";
    System.out.println(
        json
            ? "{\"keys\":" + keys + "}"
            : action.done + " " + ModelTable.counted(keys, "key") + end);
    return 0;
  }

  private long until() {
    if (length == null) {
      return Long.MAX_VALUE;
    }
    if (action != Action.PAUSE) {
      throw new InvalidInputException("--for is for pause");
    }
    try {
      return Instant.now().plus(DurationText.withUnit(length)).toEpochMilli();
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      throw new InvalidInputException("--for must be a duration such as 30m, 2h or 1d", e);
    }
  }
}
