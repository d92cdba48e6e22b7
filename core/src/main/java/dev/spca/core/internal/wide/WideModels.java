package dev.spca.core.internal.wide;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.core.Breadth;
import dev.spca.core.Component;
import dev.spca.core.SparseModel;
import dev.spca.core.Spectrum;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.ModelBuilder;
import dev.spca.core.internal.scoring.Detectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;

/** Turns a model of the tracked names into one of all names. */
public final class WideModels {
  /**
   * What the untracked names may take of an estimate, which must fit a default broker's message.
   */
  private static final long UNTRACKED_BYTES = 600_000;

  /** A mean, a deviation and their punctuation. */
  private static final int BYTES_A_NAME = 22;

  /** The most that a usual value of a rare name has. */
  private static final double USUAL_SQUARED_Z = 9;

  /**
   * What is known of all names.
   *
   * @param denseVariance roughly what as many dense components hold as the model has
   */
  public record Whole(
      long namesSeen,
      boolean sparse,
      double totalVariance,
      double denseVariance,
      List<String> names,
      NameMoments moments) {}

  private WideModels() {}

  /**
   * The same model, with its shares of the variance over all names, and with the commonest others.
   */
  public static SparseModel widen(SparseModel tracked, Whole whole) {
    Spectrum own = tracked.spectrum().orElseThrow();
    double total = Math.max(own.totalVariance(), whole.totalVariance);
    double dense =
        own.eigenvalues().stream().limit(tracked.components().size()).mapToDouble(x -> x).sum();
    List<Component> components =
        tracked.components().stream()
            .map(
                each ->
                    new Component(
                        each.loadings(),
                        each.variance(),
                        each.explainedRatio() * own.totalVariance() / total,
                        each.noise()))
            .toList();
    double kept =
        tracked.keptVariance().orElseThrow() * dense / Math.max(dense, whole.denseVariance);
    return ModelBuilder.from(tracked)
        .components(components)
        .variance(OptionalDouble.of(kept), Optional.of(new Spectrum(own.eigenvalues(), total)))
        .breadth(Optional.of(untracked(Set.copyOf(tracked.features()), whole)))
        .build();
  }

  /**
   * A model of sparse rows in which a tracked name, however rare, may have one of its usual values.
   */
  public static SparseModel allowingRareNames(SparseModel model, NameMoments moments, int[] slots) {
    double[] scale = model.scale();
    double[] variances = model.detector().variances();
    Arrays.setAll(
        variances,
        j -> Math.max(variances[j], leastVariance(moments, slots[j]) / (scale[j] * scale[j])));
    return Detectors.withVariances(model, variances);
  }

  /** Each deviation has three digits, and each mean as many places. */
  private static Breadth untracked(Set<String> features, Whole whole) {
    int[] slots = commonest(features, whole);
    NameMoments moments = whole.moments;
    double[] means = new double[slots.length];
    double[] deviations = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      int j = slots[i];
      double deviation =
          Math.sqrt(
              Math.max(
                  moments.squares()[j] / moments.weights()[j],
                  whole.sparse ? leastVariance(moments, j) : 0));
      double unit =
          Math.pow(10, Math.max(-100, Math.min(100, 2 - Math.floor(Math.log10(deviation)))));
      means[i] = Math.rint(moments.means()[j] * unit) / unit;
      deviations[i] = Math.max(1, Math.rint(deviation * unit)) / unit;
    }
    List<String> names = Arrays.stream(slots).mapToObj(whole.names::get).toList();
    return new Breadth(
        whole.namesSeen,
        whole.sparse,
        names,
        means,
        deviations,
        OptionalDouble.empty(),
        OptionalDouble.empty());
  }

  /** However rare a name is, it is no surprise that it has one of its usual values. */
  private static double leastVariance(NameMoments moments, int j) {
    double squares =
        moments.squares()[j] + moments.weights()[j] * moments.means()[j] * moments.means()[j];
    double absent = 1 - moments.named()[j] / moments.weights()[j];
    return absent * squares / moments.named()[j] / USUAL_SQUARED_Z;
  }

  private static int[] commonest(Set<String> features, Whole whole) {
    NameMoments moments = whole.moments;
    double[] counts = new double[whole.names.size()];
    Arrays.setAll(
        counts,
        j ->
            moments.named()[j] >= NameMoments.FEWEST_VALUES
                    && moments.varies(j)
                    && !features.contains(whole.names.get(j))
                ? moments.named()[j]
                : 0);
    int[] slots = Vectors.top(counts, (int) (UNTRACKED_BYTES / BYTES_A_NAME));
    for (long bytes = bytes(slots, whole); bytes > UNTRACKED_BYTES; bytes = bytes(slots, whole)) {
      slots = Vectors.top(counts, (int) (slots.length * UNTRACKED_BYTES / bytes));
    }
    return slots;
  }

  private static long bytes(int[] slots, Whole whole) {
    return Arrays.stream(slots)
        .mapToLong(j -> BYTES_A_NAME + whole.names.get(j).getBytes(UTF_8).length)
        .sum();
  }
}
