package dev.spca.cli.internal;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.fit.SitePolicy;
import dev.spca.cli.internal.export.CsvExport;
import dev.spca.cli.internal.local.StateFolder;
import dev.spca.cli.internal.summary.ModelTable;
import dev.spca.cli.internal.summary.RunSummary;
import dev.spca.commandline.internal.files.Channel;
import dev.spca.commandline.internal.flags.InputFlags;
import dev.spca.commandline.internal.flags.KafkaFlags;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.linalg.BlasThreads;
import dev.spca.flink.internal.fit.SiteFiles;
import dev.spca.flink.internal.runtime.Identity;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.cells.Texts;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.kafka.KafkaSettings;
import dev.spca.kafka.internal.sites.FitTopics;
import dev.spca.kafka.internal.sites.SiteLink;
import dev.spca.kafka.internal.sites.SiteSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "site",
    header = "Take part in a federated fit, with a file whose rows stay here.",
    description =
        "%nIt connects only outward, to Kafka, and answers the centre that runs 'spca fit --remote-sites'. It exits once it has the finished model.",
    footerHeading = "%nExample:%n",
    footer =
        "  spca site --name north --join study --input north.csv --state-dir state --bootstrap-servers kafka:9092",
    modelTransformer = KafkaFlags.CreatesNoTopics.class)
final class SiteCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(SiteCommand.class);

  @Option(
      names = "--name",
      paramLabel = "NAME",
      required = true,
      description = "This site's name, as in the centre's --remote-sites.")
  private String name = "";

  @Option(
      names = "--join",
      paramLabel = "NAME",
      required = true,
      description = "The fit, as in the centre's --name.")
  private String fit = "";

  @Option(
      names = "--input",
      paramLabel = "FILE",
      required = true,
      description = "This site's table.")
  private String input = "";

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      required = true,
      description =
          "Keep the site's state here, with sent.jsonl, the log of what it sends, and the model in output/.")
  private Path stateDir = Path.of("");

  @Option(
      names = "--allow-covariance",
      description =
          "Also join fits that would reveal this site's covariance, such as gradfps and amanpg.")
  private boolean allowCovariance;

  @Option(
      names = "--min-rows",
      paramLabel = "N",
      description = "Join no fit if the table has fewer rows. Default: ${DEFAULT-VALUE}.")
  private int minRows = 20;

  @Option(names = "--secure-sum", description = "Join only a fit that has --secure-sum.")
  private boolean secureSum;

  @Option(names = "--json", description = "Print the model as JSON, and nothing else, on stdout.")
  private boolean json;

  @Mixin private KafkaFlags kafka = new KafkaFlags();
  @Mixin private InputFlags table = new InputFlags();

  @Override
  public Integer call() throws IOException {
    if (minRows < 1) {
      throw new InvalidInputException("--min-rows must be at least 1, not " + minRows);
    }
    KafkaSettings brokers = kafka.settings();
    FitTopics.checkName("--join", fit);
    FitTopics.checkName("--name", name);
    SiteFiles files = new SiteFiles(List.of(input), List.of(), 1, table.batchOptions());
    // As in the job's tasks, so that a site gives the same bits here as there.
    BlasThreads.requireOne();
    try (StateFolder state = StateFolder.open(stateDir, Identity.of("site"));
        BlockStore rows = BlockStore.bounded()) {
      SiteFiles.Read read = files.read(new int[] {0}, rows);
      keepRejections(read.rejections(), state.output());
      Shard shard = withoutRareFeatures(read.shards().get(0)).calledBy("site " + name);
      SiteSettings settings =
          new SiteSettings(
              brokers,
              fit,
              name,
              new SitePolicy(minRows, allowCovariance, secureSum),
              state.checkpoints(),
              stateDir.resolve("sent.jsonl"));
      try (SiteLink link = new SiteLink(settings, shard, new Progress(state.output()))) {
        System.err.println(
            ModelTable.format(
                "Site %s has %,d rows of %,d features, and waits for the centre of fit %s.",
                name, shard.size(), shard.width(), fit));
        link.run();
      }
    }
    return 0;
  }

  private static Shard withoutRareFeatures(Shard shard) {
    Set<String> rare = SitePolicy.tooRare(shard);
    if (!rare.isEmpty()) {
      LOG.warn(
          "these features have fewer than {} values other than 0 here, so this site sends none of them: {}",
          SitePolicy.FEWEST_VALUES,
          Texts.list(List.copyOf(rare)));
    }
    return shard.without(rare);
  }

  /** Bad rows are written down here, and the centre hears nothing of them. */
  private void keepRejections(List<Rejection> rejections, Path folder) throws IOException {
    long now = System.currentTimeMillis();
    write(Channel.REJECTED, rejections.stream().map(each -> each.toRecord(now)).toList(), folder);
    if (!rejections.isEmpty()) {
      LOG.warn(
          "{} of the rows are set aside; see {}", rejections.size(), Channel.REJECTED.file(folder));
    }
  }

  private static void write(Channel channel, List<? extends OutputRecord> records, Path folder)
      throws IOException {
    channel.requireReplaceable(folder);
    try (Replacement file = Replacement.of(channel.file(folder))) {
      for (OutputRecord record : records) {
        file.out().write(Records.toJson(record));
        file.out().write('\n');
      }
      file.commit();
    }
  }

  private final class Progress implements SiteLink.Listener {
    private final Path folder;

    Progress(Path folder) {
      this.folder = folder;
    }

    @Override
    public void joined(SiteParameters terms, List<String> sites, long round) {
      System.err.println(
          ModelTable.format(
              "Joined at round %,d: %s with %d components, among the sites %s.",
              round, terms.algorithm(), terms.components(), Texts.list(sites)));
    }

    @Override
    public void finished(SparseModel model) throws IOException {
      EstimateRecord estimate = new EstimateRecord(fit, System.currentTimeMillis(), 1, model);
      write(Channel.ESTIMATES, List.of(estimate), folder);
      CsvExport export = new CsvExport(folder, List.of(input));
      export.clear();
      export.writeLoadings(List.of(estimate));
      RunSummary summary = new RunSummary();
      summary.accept(estimate);
      summary.printModels(json);
      System.err.println(
          "The model is in " + Channel.ESTIMATES.file(folder) + ", for spca score --model.");
    }
  }
}
