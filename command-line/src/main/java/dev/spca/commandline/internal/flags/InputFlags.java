package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.InputOptions;
import dev.spca.formats.internal.table.TableOptions;
import java.util.List;

/** A picocli mixin that gives a command the {@link InputOptions}. */
public final class InputFlags extends OptionFlags {
  public InputFlags() {
    super(List.of(InputOptions.ALL));
  }

  public TableOptions tableOptions(int defaultFeatureLimit) {
    return InputOptions.read(values(), defaultFeatureLimit);
  }

  /** For a fit, whose rows have no keys. */
  public TableOptions batchOptions() {
    if (values().find(InputOptions.KEY) != null) {
      throw new InvalidInputException(
          "--key is for stream: a fit makes one model of all rows. Leave the column out with --exclude");
    }
    return tableOptions(SampleOptions.BATCH_FEATURE_LIMIT);
  }
}
