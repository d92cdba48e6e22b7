package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Merge;
import dev.spca.batch.internal.solver.FitSettings;
import dev.spca.core.SparseModel;
import dev.spca.core.Transform;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Row;
import dev.spca.core.internal.scoring.RowSplitter;
import dev.spca.core.internal.scoring.UntrackedHistory;
import dev.spca.core.internal.wide.DistinctNames;
import dev.spca.core.internal.wide.NameMoments;
import dev.spca.core.internal.wide.NameTable;
import dev.spca.core.internal.wide.NamedRows;
import dev.spca.core.internal.wide.Sketch;
import dev.spca.core.internal.wide.WideModels;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The rounds that come before a fit of wide rows. Each site sketches its rows in one pass, and
 * names those that matter most there. The centre chooses among them, and the usual fit runs on
 * those alone.
 */
final class Screening {
  /** So many of a site's commonest names are sent too, to count towards alarms. */
  private static final int COMMON_NAMES = 25_000;

  /** The content of {@link Stage#SCREEN}. */
  record Request(int tracked, Transform transform) {}

  /**
   * What one site has found.
   *
   * @param worth each name's variance in the leading dense components
   * @param registers those of its count of different names
   */
  record Candidates(
      long rows,
      boolean sparse,
      long namesSeen,
      int[] registers,
      double totalVariance,
      double denseVariance,
      List<String> names,
      double[] worth,
      NameMoments moments) {}

  /** The reply to {@link Stage#SCREEN}. */
  record Screened(@Merge(Merge.Rule.APPEND) List<Candidates> sites) {}

  /** The content of {@link Stage#NARROW}. */
  record Narrowing(List<String> features, Transform transform) {}

  private Screening() {}

  /** Where rows must stay at their site, a name that few of them have is not sent. */
  static Screened sketch(Shard shard, Request request, Fit fit) {
    FitSettings.Input input = fit.settings().input();
    int components = fit.settings().components();
    Sketch.Shape shape =
        new Sketch.Shape(
            components,
            input.center(),
            input.standardize(),
            true,
            Double.POSITIVE_INFINITY,
            0,
            Sketch.MOST_NAMES,
            Long.MAX_VALUE);
    Sketch sketch = new Sketch(shard.isSparse());
    NamedRows block = new NamedRows();
    for (Iterator<Row> rows = shard.namedRows().iterator(); rows.hasNext(); ) {
      block.add(rows.next().transformed(request.transform));
      if (block.isFull(sketch.rows(), shape.halfLife()) || !rows.hasNext()) {
        sketch.learn(block, shape, List.of());
        block = new NamedRows();
      }
    }
    double[] named = sketch.moments().named();
    double[] worth =
        Arrays.stream(sketch.worth(shape, Integer.MAX_VALUE))
            .map(value -> value + Double.MIN_NORMAL)
            .toArray();
    int[] sent =
        IntStream.concat(
                Arrays.stream(Vectors.top(worth, 2 * request.tracked)),
                Arrays.stream(Vectors.top(named, COMMON_NAMES)))
            .filter(j -> fit.gathersCovariance() || named[j] >= NameMoments.FEWEST_VALUES)
            .distinct()
            .sorted()
            .toArray();
    return new Screened(
        List.of(
            new Candidates(
                shard.size(),
                shard.isSparse(),
                sketch.namesSeen(),
                sketch.distinct().registers(),
                sketch.totalVariance(shape),
                Vectors.sum(sketch.worth(shape, components)),
                sketch.names().names(sent),
                Vectors.gather(worth, sent, 0),
                sketch.moments().select(sent))));
  }

  /** The names of most worth over all sites. Those that go by position keep their order. */
  static List<String> choose(Screened screened, int tracked) {
    NameTable names = new NameTable();
    screened.sites.forEach(site -> names.addAll(site.names));
    double[] worth = new double[names.size()];
    for (Candidates site : screened.sites) {
      int[] slots = names.addAll(site.names);
      IntStream.range(0, slots.length)
          .forEach(i -> worth[slots[i]] += (double) site.rows * site.worth[i]);
    }
    List<String> chosen = names.names(Vectors.top(worth, tracked));
    boolean positional = chosen.stream().allMatch(name -> name.matches("x\\d+"));
    return positional
        ? chosen.stream()
            .sorted(
                Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder()))
            .toList()
        : chosen;
  }

  /** All sites' names together. The variances over all names are the means of the sites' own. */
  static WideModels.Whole pool(Screened screened) {
    List<Candidates> sites = screened.sites;
    NameTable names = new NameTable();
    DistinctNames distinct = new DistinctNames();
    sites.forEach(site -> names.addAll(site.names));
    sites.forEach(site -> distinct.addAll(site.registers));
    double rows = sites.stream().mapToDouble(Candidates::rows).sum();
    boolean sparse = sites.stream().anyMatch(Candidates::sparse);
    NameMoments pooled = NameMoments.NONE.select(new int[names.size()]);
    for (Candidates site : sites) {
      int[] slots = names.addAll(site.names);
      for (int i = 0; i < slots.length; i++) {
        pooled.add(
            slots[i],
            site.moments.weights()[i],
            site.moments.means()[i],
            site.moments.squares()[i]);
        pooled.named()[slots[i]] += site.moments.named()[i];
      }
    }
    for (int j = 0; sparse && j < names.size(); j++) {
      pooled.add(j, rows - pooled.weights()[j], 0, 0);
    }
    boolean allSent = sites.stream().allMatch(site -> site.namesSeen == site.names.size());
    long most = sites.stream().mapToLong(Candidates::namesSeen).max().orElse(0);
    return new WideModels.Whole(
        allSent
            ? names.size()
            : sites.size() == 1 || !sparse ? most : Math.max(most, distinct.count()),
        sparse,
        sites.stream().mapToDouble(site -> site.totalVariance * (double) site.rows / rows).sum(),
        sites.stream().mapToDouble(site -> site.denseVariance * (double) site.rows / rows).sum(),
        names.names(),
        pooled);
  }

  /** The reply to {@link Stage#UNTRACKED}. */
  static UntrackedHistory tally(SparseModel model, Shard shard) {
    RowSplitter splitter = new RowSplitter(model);
    UntrackedHistory history = UntrackedHistory.empty();
    shard
        .namedRows()
        .forEach(
            row ->
                history.add(
                    splitter
                        .split(row.transformed(model.transform().orElse(Transform.NONE)))
                        .untracked()));
    return history;
  }
}
