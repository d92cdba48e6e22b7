package dev.spca.flink.internal.options;

import dev.spca.batch.internal.options.CcaOptions;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.OptionFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.fit.SiteFiles;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code cca}. */
@Command(
    name = "cca",
    header = "Find the few features of two tables that correlate most: sparse CCA.",
    footerHeading = "%nExample:%n",
    footer = "  spca cca --x genes.csv --y traits.csv --components 2")
public class CcaFlags extends BatchFlags {
  @Option(
      names = "--x",
      paramLabel = "FILE",
      required = true,
      description = "The first table; repeat it, and --y, for each site.")
  private List<String> x = new ArrayList<>();

  @Option(
      names = "--y",
      paramLabel = "FILE",
      required = true,
      description = "The second table, with the same rows in the same order.")
  private List<String> y = new ArrayList<>();

  @Mixin private OptionFlags options = new OptionFlags(List.of(CcaOptions.ALL));

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private InputFlags table = new InputFlags();

  @Override
  public final RunFlags run() {
    return run;
  }

  @Override
  final InputFlags table() {
    return table;
  }

  @Override
  final FitJob job(boolean read) {
    if (x.size() != y.size()) {
      throw new InvalidInputException(
          "each --x needs its --y, and there are %d and %d".formatted(x.size(), y.size()));
    }
    SiteFiles files = siteFiles(x, y);
    return onFiles(CcaOptions.fit(options.values(), files.sites()), files, null);
  }
}
