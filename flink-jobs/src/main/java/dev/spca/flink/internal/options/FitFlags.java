package dev.spca.flink.internal.options;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.Network;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.Study;
import dev.spca.batch.internal.options.FitOptions;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.Durations;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.OptionFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.ModelOptions;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.fit.FitRecords;
import dev.spca.flink.internal.fit.SiteFiles;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.sites.RemoteSites;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flags of {@code fit}. */
@Command(
    name = "fit",
    header = "Fit one model in batch, on files or with sites that keep their rows.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  spca fit --input readings.csv --standardize --components 3 --output model",
      "  spca fit --input readings.csv --standardize --path 10",
      "  spca fit --algorithm dssal1 --input north.csv --input south.csv --parallelism 2",
      "  spca fit --algorithm faps --name study --remote-sites north,south --bootstrap-servers kafka:9092"
    })
public class FitFlags extends BatchFlags {
  private static final Duration DEFAULT_SITE_TIMEOUT = Duration.ofMinutes(10);

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "One site's table; repeat it for each site.")
  private List<String> inputs = new ArrayList<>();

  @Option(
      names = "--remote-sites",
      paramLabel = "NAME",
      split = ",",
      description =
          "In place of --input: the sites that run 'spca site --join' with this fit's --name.")
  private List<String> remoteSites = new ArrayList<>();

  @Option(
      names = "--site-timeout",
      paramLabel = "DURATION",
      converter = Durations.class,
      description =
          "How long a remote site may be absent or silent before the fit ends. Default: 10m.")
  private @Nullable Duration siteTimeout;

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
  @Mixin private InputFlags table = new InputFlags();

  @Spec private @Nullable CommandSpec command;

  @Override
  public final RunFlags run() {
    return run;
  }

  @Override
  final InputFlags table() {
    return table;
  }

  @Override
  final FitJob job(boolean read) throws IOException {
    OptionValues values = options.values().set(FitOptions.PATH, path);
    if (covariance != (values.find(FitOptions.ROWS) != null)) {
      throw new InvalidInputException(
          "--covariance and --rows N go together: N is the number of rows that the matrix was made from");
    }
    FitSettings settings = FitOptions.settings(values, network(read));
    Study.of(values).requireSuits(!remoteSites.isEmpty());
    if (!remoteSites.isEmpty()) {
      return remote(
          Fit.pca(settings, remoteSites.size()).with(values),
          read ? run.kafka().settings() : run.kafka().withoutConfig());
    }
    List<String> locations = locationsOf(inputs);
    if (locations.isEmpty()) {
      throw new InvalidInputException(
          "give --input FILE, --prometheus URL, or --remote-sites for sites that run 'spca site'");
    }
    if (siteTimeout != null) {
      throw new InvalidInputException("--site-timeout is for --remote-sites");
    }
    if (read && solutionFile != null) {
      Locations.requireApart(
          "--solution-out",
          solutionFile,
          Stream.concat(inputs.stream(), Stream.of(graph)).toList());
    }
    SiteFiles files = siteFiles(locations, List.of());
    return onFiles(Fit.pca(settings, files.sites()).with(values), files, solutionFile);
  }

  private FitJob remote(Fit fit, KafkaSettings kafka) {
    refuseFileFlags();
    RemoteSites sites =
        new RemoteSites(
            kafka,
            key(),
            remoteSites,
            Objects.requireNonNullElse(siteTimeout, DEFAULT_SITE_TIMEOUT));

    return new FitJob.Remote(
        new FitRecords(fit, key(), solutionFile),
        sites,
        identity(fit, "the remote sites " + String.join(" and ", remoteSites)));
  }

  private void refuseFileFlags() {
    CommandSpec spec = requireNonNull(command);
    Stream.concat(
            Stream.of("--input", "--sites", "--covariance").map(spec::findOption),
            requireNonNull(spec.mixins().get("table")).options().stream())
        .filter(spec.commandLine().getParseResult()::hasMatchedOption)
        .findFirst()
        .ifPresent(
            flag -> {
              throw new InvalidInputException(
                  flag.longestName()
                      + " does not go with --remote-sites, where the centre reads no file; each site says how to read its own");
            });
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
