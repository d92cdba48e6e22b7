package dev.spca.flink.internal.options;

import dev.spca.batch.Network;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.options.FitOptions;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.flink.internal.fit.FitProtocol;
import dev.spca.flink.internal.fit.SiteFiles;
import dev.spca.flink.internal.runtime.Locations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags of {@code fit}. */
@Command(
    name = "fit",
    header = "Fit one model in batch, on files that may stay at their sites.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  spca fit --input readings.csv --standardize --components 3 --output model",
      "  spca fit --input readings.csv --standardize --path 10",
      "  spca fit --algorithm dssal1 --input north.csv --input south.csv --parallelism 2"
    })
public class FitFlags extends BatchFlags {
  @Option(
      names = "--input",
      paramLabel = "FILE",
      required = true,
      description = "One site's table; repeat it for each site.")
  private List<String> inputs = new ArrayList<>();

  @Mixin private OptionFlags options = new OptionFlags(List.of(ModelOptions.ALL, FitOptions.ALL));

  @Option(
      names = "--covariance",
      description = "The input is a covariance or correlation matrix; it needs --rows.")
  private boolean covariance;

  @Option(
      names = "--path",
      paramLabel = "N",
      arity = "0..1",
      fallbackValue = "10",
      description =
          "gradfps: also show the features and variance that N penalties give (10 without N).")
  private int path;

  @Option(
      names = "--graph",
      paramLabel = "GRAPH",
      description =
          "thanos: ring, random (the default), random:P for another chance of an edge than 0.5, or a file of edges such as '1 2'.")
  private String graph = "random";

  @Option(
      names = "--solution-out",
      paramLabel = "FILE",
      description =
          "Write the solver's own variable as a CSV: X for gradfps, B for amanpg, else Z.")
  private @Nullable String solutionFile;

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
  final FitProtocol protocol(boolean read) throws IOException {
    OptionValues values = options.values().set(FitOptions.PATH, path);
    if (covariance != (values.find(FitOptions.ROWS) != null)) {
      throw new InvalidInputException(
          "--covariance and --rows N go together: N is the number of rows that the matrix was made from");
    }
    SiteFiles files = siteFiles(inputs, List.of());
    FitSettings settings = FitOptions.settings(values, network(read));
    return new FitProtocol(Fit.pca(settings, files.sites()), files, key(), solutionFile);
  }

  private Network network(boolean read) throws IOException {
    if (graph.equals("ring")) {
      return new Network.Ring();
    }
    if (graph.matches("random:[0-9]*\\.?[0-9]+")) {
      return new Network.Random(Double.parseDouble(graph.substring("random:".length())));
    }
    if (graph.equals("random") || !read) {
      return Network.DEFAULT;
    }
    return Network.Edges.parse(graph, Locations.readText(graph));
  }
}
