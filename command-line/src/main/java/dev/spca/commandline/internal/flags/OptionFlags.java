package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.core.internal.options.OptionValues;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A picocli mixin that gives a command a flag for each option of some groups. */
public class OptionFlags {
  private final List<OptionGroup> groups;
  private final OptionValues values = new OptionValues();

  private final List<Runnable> readers = new ArrayList<>();

  public OptionFlags(List<OptionGroup> groups) {
    this.groups = groups;
  }

  /** Throws {@link InvalidInputException}, naming the flag, if a value is out of range. */
  public OptionValues values() {
    readers.forEach(Runnable::run);
    return values;
  }

  /** picocli calls this as it builds the command. */
  @CommandLine.Spec
  void declare(CommandSpec command) {
    groups.forEach(group -> group.options().forEach(option -> command.addOption(flag(option))));
  }

  private <T> OptionSpec flag(Option<T> option) {
    OptionSpec.Builder flag =
        OptionSpec.builder("--" + option.name())
            .description(
                option.help()
                    + (option.shownDefault().isEmpty()
                        ? ""
                        : " Default: " + option.shownDefault() + "."))
            .userObject(option);
    if (option.label().isEmpty()) {
      flag.type(boolean.class);
    } else if (option.isRepeatable()) {
      flag.type(String[].class).splitRegex(",").paramLabel(option.label());
    } else {
      flag.type(String.class).paramLabel(option.label());
    }
    if (!option.choices().isEmpty()) {
      flag.completionCandidates(option.choices());
    }
    OptionSpec built = flag.build();
    readers.add(
        () -> {
          Serializable given = built.getValue();
          if (given != null) {
            String text =
                given instanceof String[] parts ? String.join(",", parts) : given.toString();
            values.set(option, option.parse(text));
          }
        });
    return built;
  }
}
