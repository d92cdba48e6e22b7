package dev.spca.core.internal.wide;

import dev.spca.core.internal.linalg.Eigenpairs;
import dev.spca.core.internal.linalg.Lanczos;
import dev.spca.core.internal.linalg.Lapack;
import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Vectors;
import dev.spca.core.internal.model.Covariance;
import dev.spca.core.internal.model.PackedCovariance;
import dev.spca.core.internal.state.Section;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One pass over rows of any number of names. It keeps each name's moments, a factor B of rank k =
 * 2d + 10 with BᵀB close to the scatter of all names, and the exact scatter of the m names that B
 * shows to matter most. With D the scale that makes a covariance or correlation of the scatter, and
 * G random signs, each block A gives:
 *
 * <pre>
 * W = orth(A·D·[B; GA]ᵀ)    F = [B; WᵀA]    B ← Uᵀ·F, for the k leading eigenvectors U of F·D·Fᵀ
 * </pre>
 *
 * <p>A name that joins the tracked ones takes its past from B. A block replaces the arrays and
 * changes none, so a copy can share them.
 */
public final class Sketch {
  public static final Section SECTION = new Section("sketch", 3);
  public static final int DEFAULT_TRACKED = 1000;
  public static final int MOST_NAMES = 1 << 16;

  /** A tracked name counts so many times, so that the set does not change without cause. */
  private static final double INCUMBENT = 2;

  private static final int PANEL = 4096;

  /**
   * What to keep.
   *
   * @param tracked how many names have an exact scatter
   * @param mostNames how many have moments and a column of B
   * @param retireAfter the rows after which a name that has not come is dropped
   */
  public record Shape(
      int components,
      boolean center,
      boolean standardize,
      boolean keepWild,
      double halfLife,
      int tracked,
      int mostNames,
      long retireAfter) {
    int rank() {
      return 2 * components + 10;
    }
  }

  private final boolean sparse;
  private long rows;
  private long wildValues;
  private double weight;
  private double squaredWeights;
  private boolean hasDropped;
  private DistinctNames distinct = new DistinctNames();
  private NameTable names = new NameTable();
  private NameMoments moments = NameMoments.NONE;
  private Matrix factor = Matrix.zeros(0, 0);
  private int[] tracked = {};
  private PackedSymmetric scatter = PackedSymmetric.zeros(0);

  /** {@code sparse} is whether a name that a row lacks is 0, and not missing. */
  public Sketch(boolean sparse) {
    this.sparse = sparse;
  }

  /** As if rows with this covariance had been seen, in which each name had a weight. */
  public static Sketch of(
      boolean sparse,
      List<String> names,
      double[] weights,
      double[] means,
      Covariance covariance,
      long rows,
      Shape shape) {
    Sketch sketch = new Sketch(sparse);
    int size = names.size();
    double[] roots = Arrays.stream(weights).map(Math::sqrt).toArray();
    double[] squares = covariance.diagonal();
    Arrays.setAll(squares, j -> squares[j] * weights[j]);
    sketch.rows = rows;
    sketch.weight = Vectors.max(weights);
    sketch.squaredWeights = sketch.weight;
    sketch.names = NameTable.of(names);
    names.forEach(sketch.distinct::add);
    sketch.moments =
        new NameMoments(
            weights,
            means,
            squares,
            weights.clone(),
            DoubleStream.generate(() -> (double) rows).limit(size).toArray());
    sketch.scatter = PackedSymmetric.zeros(size);
    covariance.forEachUpperColumn(
        (j, column) -> {
          for (int i = 0; i <= j; i++) {
            sketch.scatter.data()[PackedSymmetric.start(j) + i] = column[i] * roots[i] * roots[j];
          }
        });
    sketch.tracked = IntStream.range(0, size).toArray();
    double[] scales = Arrays.stream(sketch.scales(shape)).map(Math::sqrt).toArray();
    Eigenpairs axes =
        Lanczos.leadingEach(
            new PackedCovariance(sketch.scatter, scales),
            Math.min(size, shape.rank()),
            Matrix.zeros(size, 0),
            0.02);
    sketch.factor =
        Matrix.of(
            shape.rank(),
            size,
            (k, j) ->
                k < axes.values().length && scales[j] > 0
                    ? axes.vectors().get(j, k)
                        * Math.sqrt(Math.max(0, axes.values()[k]))
                        / scales[j]
                    : 0);
    return sketch;
  }

  /**
   * Learns a block.
   *
   * @param directions weights by name, in the units of the covariance
   * @return what the block adds to the variance along those directions
   */
  public double learn(NamedRows block, Shape shape, List<Map<String, Double>> directions) {
    int known = names.size();
    names = NameTable.of(names.names());
    int[] slots = names.addAll(block.names.names());
    distinct = new DistinctNames(distinct.ranks().clone());
    names.names().subList(known, names.size()).forEach(distinct::add);

    double fade = Math.pow(0.5, block.size() / shape.halfLife());
    moments = moments.select(IntStream.range(0, names.size()).toArray());
    for (int j = 0; j < names.size(); j++) {
      moments.weights()[j] = fade * (sparse ? weight : moments.weights()[j]);
      moments.squares()[j] *= fade;
      moments.named()[j] *= fade;
    }
    double[] squaresBefore = moments.squares().clone();
    CentredBlock centred = new CentredBlock(block, slots, moments, sparse, shape, rows);
    count(centred, fade, shape.halfLife());

    int[] kept = kept(shape);
    int[] trackedBefore = Arrays.stream(tracked).map(j -> Arrays.binarySearch(kept, j)).toArray();
    if (kept.length < names.size()) {
      hasDropped = true;
      names = NameTable.of(names.names(kept));
      moments = moments.select(kept);
      centred.keep(kept);
    }
    Matrix before = faded(kept, known, shape.rank(), Math.sqrt(fade));
    double[] scales = scales(shape);
    factor = merged(before, centred, scales);
    track(before, Vectors.gather(squaresBefore, kept, 0), trackedBefore, fade, shape);
    centred.addGram(scatter, tracked);
    return varianceAlong(directions, centred, scales);
  }

  private void count(CentredBlock block, double fade, double halfLife) {
    rows += block.rows();
    wildValues += block.wildValues();
    weight = fade * weight + block.weight();
    squaredWeights =
        fade * fade * squaredWeights
            + IntStream.range(0, block.rows())
                .mapToDouble(age -> Math.pow(0.25, age / halfLife))
                .sum();
  }

  /**
   * The names that stay: of those that are not retired, the tracked ones and the best of the rest.
   */
  private int[] kept(Shape shape) {
    double[] worth =
        Arrays.stream(shape.standardize ? moments.named() : moments.squares())
            .map(value -> value + Double.MIN_NORMAL)
            .toArray();
    Arrays.stream(tracked).forEach(j -> worth[j] = Double.MAX_VALUE);
    Arrays.setAll(worth, j -> rows - moments.lastRows()[j] >= shape.retireAfter ? 0 : worth[j]);
    return worth.length <= shape.mostNames
        ? Vectors.where(worth.length, j -> worth[j] > 0)
        : Vectors.top(worth, shape.mostNames);
  }

  private Matrix faded(int[] kept, int known, int rank, double root) {
    Matrix faded = Matrix.zeros(rank, kept.length);
    for (int j = 0; j < kept.length && kept[j] < known; j++) {
      for (int k = 0; k < rank; k++) {
        faded.set(k, j, root * factor.get(k, kept[j]));
      }
    }
    return faded;
  }

  /** D: for each name, what turns its scatter into variance; 0 if it does not count yet. */
  private double[] scales(Shape shape) {
    double fewest =
        sparse && !shape.standardize ? 0 : Math.min(NameMoments.FEWEST_VALUES, weight / 4);
    double[] scales = new double[names.size()];
    for (int j = 0; j < scales.length; j++) {
      if (moments.varies(j) && moments.named()[j] >= fewest) {
        scales[j] = 1 / (shape.standardize ? moments.squares()[j] : moments.weights()[j]);
      }
    }
    return scales;
  }

  private Matrix merged(Matrix before, CentredBlock block, double[] scales) {
    int rank = before.rows();
    Matrix basis = Matrix.identity(Math.min(block.rows(), 2 * rank));
    if (block.rows() > 2 * rank) {
      RandomGenerator random = new SplittableRandom(rows);
      Matrix signs = Matrix.of(rank, block.rows(), (k, i) -> random.nextBoolean() ? 1 : -1);
      basis =
          Lapack.orthonormalize(
                  block
                      .toRows(before, scales)
                      .transpose()
                      .beside(block.toRows(block.toNames(signs), scales).transpose()))
              .transpose();
    }
    Matrix added = block.toNames(basis);
    int size = rank + added.rows();
    PackedSymmetric gram = PackedSymmetric.zeros(size);
    for (int from = 0; from < scales.length; from += PANEL) {
      Matrix panel = stacked(before, added, from);
      double[] roots =
          Arrays.stream(scales, from, from + panel.columns()).map(Math::sqrt).toArray();
      gram.updateGram(1, 1, panel.scaleColumns(roots).data(), panel.columns());
    }
    Matrix leading = Lapack.eigen(gram.toMatrix()).first(rank).vectors();
    Matrix merged = Matrix.zeros(rank, scales.length);
    for (int from = 0; from < scales.length; from += PANEL) {
      double[] part = leading.transposeTimes(stacked(before, added, from)).data();
      System.arraycopy(part, 0, merged.data(), from * rank, part.length);
    }
    return merged;
  }

  /** A panel of the columns of one matrix above another. */
  private static Matrix stacked(Matrix top, Matrix bottom, int from) {
    Matrix both = Matrix.zeros(top.rows() + bottom.rows(), Math.min(PANEL, top.columns() - from));
    for (int j = 0; j < both.columns(); j++) {
      System.arraycopy(
          top.data(), (from + j) * top.rows(), both.data(), j * both.rows(), top.rows());
      System.arraycopy(
          bottom.data(),
          (from + j) * bottom.rows(),
          both.data(),
          j * both.rows() + top.rows(),
          bottom.rows());
    }
    return both;
  }

  /** Chooses the tracked names anew, and gives them their scatter from before the block. */
  private void track(
      Matrix before, double[] squaresBefore, int[] trackedBefore, double fade, Shape shape) {
    double[] worth = worth(shape, shape.rank());
    int[] oldPlaces = new int[worth.length];
    Arrays.fill(oldPlaces, -1);
    for (int place = 0; place < trackedBefore.length; place++) {
      if (trackedBefore[place] >= 0) {
        oldPlaces[trackedBefore[place]] = place;
        worth[trackedBefore[place]] *= INCUMBENT;
      }
    }
    tracked =
        worth.length <= shape.tracked
            ? IntStream.range(0, worth.length).toArray()
            : Vectors.top(worth, shape.tracked);
    PackedSymmetric next = PackedSymmetric.zeros(tracked.length);
    int rank = before.rows();
    for (int b = 0, at = 0; b < tracked.length; b++) {
      for (int a = 0; a <= b; a++, at++) {
        if (oldPlaces[tracked[a]] >= 0 && oldPlaces[tracked[b]] >= 0) {
          next.data()[at] = fade * scatter.get(oldPlaces[tracked[a]], oldPlaces[tracked[b]]);
        } else {
          next.data()[at] =
              a == b
                  ? squaresBefore[tracked[a]]
                  : Vectors.dot(
                      before.data(), tracked[a] * rank, before.data(), tracked[b] * rank, rank);
        }
      }
    }
    scatter = next;
  }

  private double varianceAlong(
      List<Map<String, Double>> directions, CentredBlock block, double[] scales) {
    Matrix byName = Matrix.zeros(directions.size(), names.size());
    for (int k = 0; k < directions.size(); k++) {
      for (Map.Entry<String, Double> entry : directions.get(k).entrySet()) {
        if (names.find(entry.getKey()) >= 0) {
          byName.set(k, names.find(entry.getKey()), entry.getValue());
        }
      }
    }
    Matrix scores = block.toRows(byName, Arrays.stream(scales).map(Math::sqrt).toArray());
    return scores.dot(scores);
  }

  /** Each name's variance in so many leading dense components. */
  public double[] worth(Shape shape, int components) {
    double[] worth = scales(shape);
    int rank = factor.rows();
    Arrays.setAll(
        worth,
        j ->
            worth[j]
                * Vectors.dot(
                    factor.data(), j * rank, factor.data(), j * rank, Math.min(rank, components)));
    return worth;
  }

  /** The variance of all names that count, in the units of the model. */
  public double totalVariance(Shape shape) {
    double[] scales = scales(shape);
    return Vectors.dot(scales, 0, moments.squares(), 0, scales.length);
  }

  /** The slots of the tracked names that count. */
  public int[] features(Shape shape) {
    double[] scales = scales(shape);
    return Arrays.stream(tracked).filter(j -> scales[j] > 0).toArray();
  }

  /** The covariance of some tracked names, in the rows' own units. */
  public PackedSymmetric covariance(int[] slots) {
    int[] places = Arrays.stream(slots).map(j -> Arrays.binarySearch(tracked, j)).toArray();
    double[] factors =
        Arrays.stream(slots).mapToDouble(j -> 1 / Math.sqrt(moments.weights()[j])).toArray();
    PackedSymmetric covariance = PackedSymmetric.zeros(slots.length);
    for (int b = 0, at = 0; b < slots.length; b++) {
      for (int a = 0; a <= b; a++) {
        covariance.data()[at++] = scatter.get(places[a], places[b]) * factors[a] * factors[b];
      }
    }
    return covariance;
  }

  public boolean isSparse() {
    return sparse;
  }

  public NameTable names() {
    return names;
  }

  public NameMoments moments() {
    return moments;
  }

  public DistinctNames distinct() {
    return distinct;
  }

  public long namesSeen() {
    return hasDropped ? Math.max(names.size(), distinct.count()) : names.size();
  }

  public long rows() {
    return rows;
  }

  public long wildValues() {
    return wildValues;
  }

  /** The rows' total weight: their number, unless they are being forgotten. */
  public double weight() {
    return weight;
  }

  /** The number of equally weighted rows that would give as precise a covariance. */
  public double effectiveRows() {
    return weight * weight / squaredWeights;
  }

  /** Roughly the heap that this takes. */
  public long bytes() {
    return 5000
        + names.bytes()
        + Double.BYTES * (5L * names.size() + factor.data().length + scatter.data().length);
  }

  public Sketch copy() {
    Sketch copy = new Sketch(sparse);
    copy.rows = rows;
    copy.wildValues = wildValues;
    copy.weight = weight;
    copy.squaredWeights = squaredWeights;
    copy.hasDropped = hasDropped;
    copy.distinct = distinct;
    copy.names = names;
    copy.moments = moments;
    copy.factor = factor;
    copy.tracked = tracked;
    copy.scatter = scatter;
    return copy;
  }

  public void writeTo(StateWriter out) {
    out.flag(sparse)
        .count(rows)
        .count(wildValues)
        .number(weight)
        .number(squaredWeights)
        .flag(hasDropped);
    out.bytes(distinct.ranks())
        .texts(names.names())
        .matrix(factor)
        .integers(tracked)
        .triangle(scatter);
    moments.writeTo(out);
  }

  public static Sketch readFrom(StateReader in) {
    Sketch sketch = new Sketch(in.flag());
    sketch.rows = in.count();
    sketch.wildValues = in.count();
    sketch.weight = in.number();
    sketch.squaredWeights = in.number();
    sketch.hasDropped = in.flag();
    sketch.distinct = new DistinctNames(in.bytes());
    sketch.names = NameTable.of(in.list(in::text));
    sketch.factor = in.matrix();
    sketch.tracked = in.integers();
    sketch.scatter = in.triangle();
    sketch.moments = NameMoments.readFrom(in);
    return sketch;
  }
}
