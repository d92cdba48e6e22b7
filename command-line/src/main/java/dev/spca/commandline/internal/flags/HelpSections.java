package dev.spca.commandline.internal.flags;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/**
 * Lays out a command's help: its examples first, and a long list of flags by task, with the
 * solvers' last.
 */
final class HelpSections {
  private static final int SHORT_LIST = 20;

  private record Section(String heading, String flags) {}

  private static final Section OTHERS = new Section("Solver and fine tuning", "");

  private static final List<Section> SECTIONS =
      List.of(
          new Section(
              "Start with these",
              "input x y model bootstrap-servers key time components standardize output state-dir name join config json help"),
          new Section(
              "Choose the features",
              "columns exclude counters angles missing absent transform pause-when new-features tracked-features retire-after"),
          new Section(
              "Make rows of readings",
              "every names-from values-from features-at hold lateness format zone date-order"),
          new Section(
              "Read Prometheus",
              "prometheus query since until prometheus-token-file prometheus-ca-file"),
          new Section(
              "Alarms and incidents",
              "sensitivity season alarm-rate alarm-after skip-alarmed scores"),
          new Section(
              "The model",
              "keys max-features keep-variance lambda path half-life start-from no-center emit-every emit-idle covariance rows"),
          new Section("Sites", "algorithm sites remote-sites site-timeout"),
          new Section(
              "Kafka",
              "samples-topic topic-prefix partitions kafka-config schema-registry schema-registry-config skip-backlog on-lost-rows parallel-readers tombstones"),
          new Section(
              "Unusual files, and limits",
              "transpose delimiter decimal encoding header skip-lines feature-limit max-sample-bytes max-key-bytes"),
          new Section(
              "Run the job",
              "runner parallelism state-backend state-budget expire-after allow-change checkpoint-interval flink verbose"),
          OTHERS);

  private HelpSections() {}

  static void applyTo(CommandLine command) {
    List<String> order = new ArrayList<>(command.getHelpSectionKeys());
    List<String> examples =
        List.of(UsageMessageSpec.SECTION_KEY_FOOTER_HEADING, UsageMessageSpec.SECTION_KEY_FOOTER);
    order.removeAll(examples);
    order.addAll(order.indexOf(UsageMessageSpec.SECTION_KEY_DESCRIPTION) + 1, examples);
    command.setHelpSectionKeys(order);
    if (command.getCommandSpec().options().size() > SHORT_LIST) {
      command.getCommandSpec().usageMessage().optionListHeading("");
      command
          .getHelpSectionMap()
          .put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, HelpSections::render);
    }
  }

  private static String render(CommandLine.Help help) {
    List<OptionSpec> left = new ArrayList<>(help.commandSpec().options());
    boolean hasSites = help.commandSpec().findOption("--sites") != null;
    StringBuilder text = new StringBuilder();
    for (Section section : SECTIONS) {
      List<OptionSpec> own =
          section.equals(OTHERS)
              ? List.copyOf(left)
              : Stream.of(section.flags.split(" ", -1))
                  .filter(flag -> hasSites || !flag.equals("algorithm"))
                  .flatMap(
                      flag ->
                          left.stream().filter(option -> option.longestName().equals("--" + flag)))
                  .toList();
      left.removeAll(own);
      if (!own.isEmpty()) {
        text.append("%n%s:%n".formatted(section.heading))
            .append(
                help.optionListExcludingGroups(
                    own, help.createDefaultLayout(), null, help.parameterLabelRenderer()));
      }
    }
    return text.toString();
  }
}
