package dev.spca.cli.internal.summary;

import dev.spca.core.Breadth;
import dev.spca.core.CcaModel;
import dev.spca.core.Component;
import dev.spca.core.SolverReport;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.Stability;
import dev.spca.formats.CcaRecord;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.PathRecord;
import dev.spca.formats.internal.cells.Texts;
import java.io.PrintStream;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Estimates as people read them. */
public final class ModelTable {
  private static final int SHOWN_LOADINGS = 8;

  private ModelTable() {}

  public static void print(EstimateRecord estimate, PrintStream out) {
    SparseModel model = estimate.model();
    SolverReport solver = model.solver();
    String gap = solver.gap().isPresent() ? format(", gap %.0e", solver.gap().getAsDouble()) : "";
    out.println(
        format(
            "%s: %,d rows, %d of %,d features in use, %.1f%% of the variance (%s, lambda %.3g, %s%s)",
            Texts.printable(estimate.key()),
            model.rows(),
            model.activeFeatures(),
            model.breadth().map(Breadth::namesSeen).orElse((long) model.features().size()),
            100 * model.explainedRatio(),
            model.algorithm(),
            model.lambda(),
            solver.status().label(),
            gap));
    out.println("  #  explains  features  largest loadings");
    int number = 0;
    for (Component component : model.components()) {
      out.println(
          format(
              "%3d  %7.1f%%  %8s  %s",
              ++number,
              100 * component.explainedRatio(),
              component.noise() ? "-" : component.loadings().size(),
              component.noise() ? "only noise" : loadings(component.loadings())));
      component.stability().ifPresent(found -> out.println(stability(component, found)));
    }
    if (model.breadth().isPresent()) {
      out.println(
          format("  tracked:       the %,d features that matter most", model.features().size()));
    }
    int count = model.components().size();
    if (model.keptVariance().isPresent()) {
      out.println(
          format(
              "  kept variance: %.1f%% of that in %s",
              100 * model.keptVariance().getAsDouble(), counted(count, "dense component")));
    }
    model
        .spectrum()
        .filter(spectrum -> spectrum.totalVariance() > 0)
        .ifPresent(spectrum -> out.println("  eigenvalues:   " + shares(spectrum, count)));
    out.println();
  }

  /** The shares are those of the loadings that are shown, in their order. */
  private static String stability(Component component, Stability found) {
    String line = format("%25sstability %.2f", "", found.similarity());
    return component.noise()
        ? line
        : largest(component.loadings())
            .map(
                loading ->
                    format("%.0f%%", 100 * found.shares().getOrDefault(loading.getKey(), 0.0)))
            .collect(
                Collectors.joining(", ", line + "; these were chosen in ", " of the resamples"));
  }

  private static Stream<Map.Entry<String, Double>> largest(Map<String, Double> loadings) {
    return loadings.entrySet().stream()
        .sorted(Comparator.comparingDouble(loading -> -Math.abs(loading.getValue())))
        .limit(SHOWN_LOADINGS);
  }

  /** The eigenvalues that the components cover, and then what further ones could add. */
  private static String shares(Spectrum spectrum, int components) {
    List<String> shares = spectrum.shares().stream().map(s -> format("%.1f%%", 100 * s)).toList();
    int covered = Math.min(components, shares.size());
    String further = String.join(" ", shares.subList(covered, shares.size()));
    return String.join(" ", shares.subList(0, covered))
        + (covered == 1 ? " for this one" : " for these " + covered)
        + (further.isEmpty() ? "" : "; more would add " + further);
  }

  static void print(CcaRecord record, PrintStream out) {
    CcaModel cca = record.model();
    out.println(
        format(
            "%s: %,d rows (lambda %.3g, %s)",
            Texts.printable(record.key()),
            cca.rows(),
            cca.lambda(),
            cca.solver().status().label()));
    out.println("  #  correlation  side  features  largest loadings");
    for (int k = 0; k < cca.correlations().length; k++) {
      Map<String, Double> x = cca.x().components().get(k).loadings();
      Map<String, Double> y = cca.y().components().get(k).loadings();
      out.println(
          format(
              "%3d  %11.3f     x  %8d  %s", k + 1, cca.correlations()[k], x.size(), loadings(x)));
      out.println(format("%22s  %8d  %s", "y", y.size(), loadings(y)));
    }
    out.println();
  }

  static void print(List<PathRecord> path, PrintStream out) {
    out.println("   lambda  features  explains");
    for (PathRecord point : path) {
      String caveat =
          point.status() == SolverReport.Status.CONVERGED
              ? ""
              : "  (" + point.status().label() + ")";
      out.println(
          format(
              "%9.3g  %8d  %7.1f%%%s",
              point.lambda(), point.activeFeatures(), 100 * point.explainedRatio(), caveat));
    }
    out.println();
  }

  /** The largest few, with their signs. */
  public static String loadings(Map<String, Double> loadings) {
    String shown =
        largest(loadings)
            .map(loading -> format("%s %+.2f", Texts.shorten(loading.getKey()), loading.getValue()))
            .collect(Collectors.joining(", "));
    return loadings.size() > SHOWN_LOADINGS ? shown + ", ..." : shown;
  }

  /** Such as "1 row" and "1,200 rows". */
  public static String counted(long count, String noun) {
    return format("%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** The same in every locale. */
  @SuppressWarnings("AnnotateFormatMethod") // the annotation is not on the class path
  public static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
