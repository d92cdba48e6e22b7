package dev.spca.flink.internal.options;

import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.Study;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.core.Transform;
import dev.spca.flink.internal.fit.FitJob;
import dev.spca.flink.internal.fit.FitProtocol;
import dev.spca.flink.internal.fit.FitRecords;
import dev.spca.flink.internal.fit.SiteFiles;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code fit} and {@code cca} share. */
public abstract class BatchFlags implements JobFlags {
  private static final int MAX_SITES = 10_000;

  @Option(
      names = "--sites",
      paramLabel = "N",
      order = 10,
      description = "Deal a single file's rows out to N sites.")
  private @Nullable Integer sites;

  @Option(
      names = "--name",
      paramLabel = "KEY",
      order = 11,
      description = "The key of the records. Default: ${DEFAULT-VALUE}.")
  private String key = Parsed.DEFAULT_KEY;

  /** Each command declares this and {@link #run} itself, so that its own flags lead its help. */
  abstract InputFlags table();

  /** The fit, without reading any file unless {@code read} is set. */
  abstract FitJob job(boolean read) throws IOException;

  @Override
  public final void validate() {
    try {
      job(false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public final FitJob job() throws IOException {
    return job(true);
  }

  final FitJob onFiles(Fit fit, SiteFiles files, @Nullable String solutionFile) {
    return new FitJob.OnFiles(
        new FitProtocol(new FitRecords(fit, key, solutionFile), files),
        identity(fit, String.join(" and ", files.all())));
  }

  final Identity identity(Fit fit, String input) {
    FitSettings settings = fit.settings();
    FitSettings.Sparsity sparsity = settings.sparsity();
    Identity identity =
        Identity.of(fit.canonical() ? "cca" : "fit")
            .with("the input", input)
            .with("--sites", fit.sites())
            .with("--name", key)
            .with("--algorithm", settings.algorithm())
            .with("--components", settings.components())
            .with("--lambda", sparsity.lambdas().isEmpty() ? "auto" : sparsity.lambdas())
            .with("--ridge", Objects.toString(sparsity.ridge(), "auto"))
            .with("--max-features", sparsity.maxFeatures())
            .with("--no-refine", !sparsity.refine())
            .with("--path", sparsity.path())
            .with("--no-center", !settings.input().center())
            .with("--standardize", settings.input().standardize())
            .with("--rows", Objects.toString(settings.input().covarianceRows(), "unset"))
            .with("--tolerance", Objects.toString(settings.solving().tolerance(), "unset"))
            .with("--max-rounds", Objects.toString(settings.solving().maxRounds(), "unset"))
            .with("--seed", settings.solving().seed())
            .with("--alarm-rate", settings.alarmRate())
            .with("--regularizer", settings.gossip().regularizer())
            .with("--smoothing", Objects.toString(settings.gossip().smoothing(), "unset"))
            .with("a --graph of checksum", Arrays.deepHashCode(fit.neighbours()));
    // Only when given: the identity names a fit's Kafka transactions, which must outlast an
    // upgrade.
    Double keep = sparsity.keepVariance();
    identity = InputIdentity.ofRows(identity, table().batchOptions().samples());
    identity =
        identity
            .withIfGiven(
                "--transform",
                fit.transform() == Transform.NONE ? null : fit.transform().toString())
            .withIfGiven(
                "--tracked-features", fit.tracked() == null ? null : fit.tracked().toString())
            .withIfGiven(
                "--components auto, --resamples, --center-by-site or --secure-sum",
                fit.study().equals(Study.PLAIN) ? null : fit.study().toString());
    return keep == null ? identity : identity.with("--keep-variance", keep);
  }

  final String key() {
    return key;
  }

  final SiteFiles siteFiles(List<String> files, List<String> partners) {
    TableOptions options = table().batchOptions();
    if (sites != null && (sites < 1 || sites > MAX_SITES)) {
      throw new InvalidInputException(
          "--sites must be from 1 to %,d, not %d".formatted(MAX_SITES, sites));
    }
    if (sites != null && files.size() > 1) {
      throw new InvalidInputException(
          "--sites splits a single file; with several, each file is a site");
    }
    SiteFiles found =
        new SiteFiles(
            List.copyOf(files),
            List.copyOf(partners),
            sites != null ? sites : files.size(),
            options);
    List<String> pipes = found.all().stream().filter(Locations::isPipe).toList();
    if (!pipes.isEmpty()
        && (found.sites() > files.size()
            || run().stateDir() != null
            || Set.copyOf(pipes).size() < pipes.size())) {
      throw new InvalidInputException(
          Locations.name(pipes.get(0))
              + " can be read only once, so not with --sites, with --state-dir or twice; use a file");
    }
    return found;
  }

  /** The files, or else the server of --prometheus. */
  final List<String> locationsOf(List<String> files) {
    return files.isEmpty() ? Stream.ofNullable(table().location(null)).toList() : files;
  }
}
