package dev.spca.flink.internal.options;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.fit.FitProtocol;
import dev.spca.flink.internal.fit.SiteFiles;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--components",
      paramLabel = "D",
      description = "How many pairs of directions to find. Default: ${DEFAULT-VALUE}.")
  private int components = 1;

  @Option(
      names = "--lambda",
      paramLabel = "X",
      description = "The penalty: larger gives fewer features. Default: auto.")
  private String lambda = "auto";

  @Option(
      names = "--ridge",
      paramLabel = "X",
      description = "Steadies singular covariances. Default: automatic.")
  private @Nullable Double ridge;

  @Option(
      names = "--no-refine",
      description = "Publish the solver's own directions, with the penalty's bias left in.")
  private boolean noRefine;

  @Option(
      names = "--no-center",
      description = "Do not subtract the features' means. They are always scaled.")
  private boolean noCenter;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds the solver's random choices.")
  private long seed;

  @Mixin private RunFlags run = new RunFlags();
  @Mixin private TableFlags table = new TableFlags();

  @Override
  public final RunFlags run() {
    return run;
  }

  @Override
  final TableFlags table() {
    return table;
  }

  @Override
  final FitProtocol protocol(boolean read) {
    if (x.size() != y.size()) {
      throw new InvalidInputException(
          "each --x needs its --y, and there are %d and %d".formatted(x.size(), y.size()));
    }
    SiteFiles files = siteFiles(x, y);
    FitSettings.Sparsity sparsity =
        new FitSettings.Sparsity(
            ModelFlags.penalties(lambda), ridge, Integer.MAX_VALUE, !noRefine, null, 0);
    return new FitProtocol(
        Fit.cca(components, sparsity, !noCenter, solving(seed), files.sites()), files, key(), null);
  }
}
