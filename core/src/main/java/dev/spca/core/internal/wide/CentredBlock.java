package dev.spca.core.internal.wide;

import dev.spca.core.internal.linalg.Matrix;
import dev.spca.core.internal.linalg.PackedSymmetric;
import dev.spca.core.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * A block of b rows over p names as the matrix A = √r(X − c), which is never formed: each product
 * costs the non-zeros of X and one pass over the names. The weights r fade towards the first row.
 * The centre c includes the move of the means, so that AᵀA is just what the scatter gains.
 */
final class CentredBlock {
  /** In standard deviations; never less than 2√n, at which one value outweighs all before it. */
  private static final double WILD = 30;

  private static final int PANEL = 256;

  private final int[][] columns;

  /** Already times the roots of their rows' weights. */
  private final double[][] values;

  private final double[] roots;
  private final double weight;
  private double[] centre;
  private long wildValues;

  /**
   * Takes rows, and adds them to their names' moments, which have faded already.
   *
   * @param slots the slot of each of the rows' own names
   * @param sparse whether a name that a row lacks is 0; otherwise it counts as its mean
   */
  CentredBlock(
      NamedRows rows,
      int[] slots,
      NameMoments moments,
      boolean sparse,
      Sketch.Shape shape,
      long rowsBefore) {
    int count = rows.size();
    columns = new int[count][];
    values = new double[count][];
    roots = new double[count];
    for (int i = 0; i < count; i++) {
      int[] own = rows.slots.get(i);
      columns[i] =
          i > 0 && Arrays.equals(own, rows.slots.get(i - 1))
              ? columns[i - 1]
              : Arrays.stream(own).map(j -> slots[j]).toArray();
      values[i] = rows.values.get(i).clone();
      roots[i] = Math.pow(0.5, (count - 1 - i) / (2 * shape.halfLife()));
    }
    weight = Vectors.dot(roots, 0, roots, 0, count);
    if (!sparse && !shape.keepWild()) {
      blankWild(moments);
    }
    centre = new double[moments.size()];
    addTo(moments, sparse, shape.center(), rowsBefore);
  }

  private void blankWild(NameMoments moments) {
    double[] reach = new double[moments.size()];
    Arrays.setAll(
        reach,
        j ->
            moments.named()[j] < 3 * NameMoments.FEWEST_VALUES || !moments.varies(j)
                ? Double.MAX_VALUE
                : Math.max(WILD, 2 * Math.sqrt(moments.weights()[j]))
                    * Math.sqrt(moments.squares()[j] / moments.weights()[j]));
    int[] wild = new int[reach.length];
    for (int i = 0; i < values.length; i++) {
      for (int e = 0; e < values[i].length; e++) {
        int j = columns[i][e];
        // Many in one block are the name's new level.
        if (Math.abs(values[i][e] - moments.means()[j]) > reach[j]
            && ++wild[j] <= 1 + values.length / 16) {
          values[i][e] = Double.NaN;
          wildValues++;
        }
      }
    }
  }

  private void addTo(NameMoments moments, boolean sparse, boolean center, long rowsBefore) {
    double[] means = moments.means();
    double[] named = new double[means.length];
    double[] sums = new double[means.length];
    for (int i = 0; i < values.length; i++) {
      for (int e = 0; e < values[i].length; e++) {
        int j = columns[i][e];
        values[i][e] = sparse && Double.isNaN(values[i][e]) ? means[j] : values[i][e];
        if (!Double.isNaN(values[i][e])) {
          means[j] =
              center && !sparse && moments.weights()[j] + named[j] == 0 ? values[i][e] : means[j];
          named[j] += roots[i] * roots[i];
          sums[j] += roots[i] * roots[i] * (values[i][e] - means[j]);
          moments.lastRows()[j] = rowsBefore + i + 1;
        }
      }
    }
    for (int j = 0; j < means.length; j++) {
      double added = sparse ? weight() : named[j];
      double move = center && added > 0 ? (sums[j] - (added - named[j]) * means[j]) / added : 0;
      double share = added > 0 ? added / (moments.weights()[j] + added) : 0;
      centre[j] = means[j] + (1 - Math.sqrt(1 - share)) * move;
      means[j] += share * move;
      moments.weights()[j] += added;
      moments.named()[j] += named[j];
      moments.squares()[j] += Math.max(0, added - named[j]) * centre[j] * centre[j];
    }
    for (int i = 0; i < values.length; i++) {
      for (int e = 0; e < values[i].length; e++) {
        double deviation =
            Double.isNaN(values[i][e]) ? 0 : roots[i] * (values[i][e] - centre[columns[i][e]]);
        moments.squares()[columns[i][e]] += deviation * deviation;
        values[i][e] = sparse ? roots[i] * values[i][e] : deviation;
      }
    }
    centre = sparse ? centre : new double[centre.length];
  }

  /** The rows' total weight. */
  double weight() {
    return weight;
  }

  int rows() {
    return roots.length;
  }

  long wildValues() {
    return wildValues;
  }

  /** Keeps only the names at some slots, which become 0, 1, 2 and so on. */
  void keep(int[] slots) {
    int[] places = placesOf(slots);
    for (int i = 0; i < columns.length; i++) {
      int[] own = columns[i];
      int[] kept = Vectors.where(own.length, e -> places[own[e]] >= 0);
      values[i] = Vectors.gather(values[i], kept, 0);
      columns[i] = Arrays.stream(kept).map(e -> places[own[e]]).toArray();
    }
    centre = Vectors.gather(centre, slots, 0);
  }

  private int[] placesOf(int[] slots) {
    int[] places = new int[centre.length];
    Arrays.fill(places, -1);
    for (int place = 0; place < slots.length; place++) {
      places[slots[place]] = place;
    }
    return places;
  }

  /** V·diag(factors)·Aᵀ, for V with a column for each name. */
  Matrix toRows(Matrix byName, double[] factors) {
    int size = byName.rows();
    double[] in = byName.data();
    double[] offset = new double[size];
    for (int j = 0; j < centre.length; j++) {
      addScaled(offset, 0, centre[j] * factors[j], in, j * size, size);
    }
    Matrix result = Matrix.zeros(size, rows());
    for (int i = 0; i < rows(); i++) {
      for (int e = 0; e < values[i].length; e++) {
        addScaled(
            result.data(),
            i * size,
            values[i][e] * factors[columns[i][e]],
            in,
            columns[i][e] * size,
            size);
      }
      addScaled(result.data(), i * size, -roots[i], offset, 0, size);
    }
    return result;
  }

  /** U·A, for U with a column for each row. */
  Matrix toNames(Matrix byRow) {
    int size = byRow.rows();
    double[] offset = new double[size];
    Matrix result = Matrix.zeros(size, centre.length);
    for (int i = 0; i < rows(); i++) {
      for (int e = 0; e < values[i].length; e++) {
        addScaled(result.data(), columns[i][e] * size, values[i][e], byRow.data(), i * size, size);
      }
      addScaled(offset, 0, roots[i], byRow.data(), i * size, size);
    }
    for (int j = 0; j < centre.length; j++) {
      addScaled(result.data(), j * size, -centre[j], offset, 0, size);
    }
    return result;
  }

  private static void addScaled(
      double[] to, int at, double factor, double[] from, int start, int length) {
    for (int k = 0; factor != 0 && k < length; k++) {
      to[at + k] += factor * from[start + k];
    }
  }

  /** Adds AᵀA over the names at some slots, which ascend. */
  void addGram(PackedSymmetric scatter, int[] slots) {
    int[] places = placesOf(slots);
    double[] offset = Vectors.gather(centre, slots, 0);
    double pairs = 0;
    for (int[] own : columns) {
      pairs += Math.pow((double) Arrays.stream(own).filter(j -> places[j] >= 0).count(), 2);
    }
    if (20 * pairs < (double) rows() * slots.length * slots.length) {
      addSparseGram(scatter, places, offset);
      return;
    }
    for (int from = 0; from < rows() && slots.length > 0; from += PANEL) {
      int count = Math.min(PANEL, rows() - from);
      double[] panel = new double[slots.length * count];
      for (int i = from, at = 0; i < from + count; i++, at += slots.length) {
        addScaled(panel, at, -roots[i], offset, 0, slots.length);
        for (int e = 0; e < values[i].length; e++) {
          if (places[columns[i][e]] >= 0) {
            panel[at + places[columns[i][e]]] += values[i][e];
          }
        }
      }
      scatter.updateGram(1, 1, panel, count);
    }
  }

  /** XᵀrX − ucᵀ − cuᵀ, where u = Xᵀr − c·Σr / 2. */
  private void addSparseGram(PackedSymmetric scatter, int[] places, double[] offset) {
    double[] data = scatter.data();
    double[] cross = Arrays.stream(offset).map(c -> -c * weight() / 2).toArray();
    for (int i = 0; i < rows(); i++) {
      int[] own = columns[i];
      int[] present = Vectors.where(own.length, e -> places[own[e]] >= 0);
      for (int e : present) {
        int column = places[own[e]];
        cross[column] += roots[i] * values[i][e];
        for (int f : present) {
          if (places[own[f]] <= column) {
            data[PackedSymmetric.start(column) + places[own[f]]] += values[i][e] * values[i][f];
          }
        }
      }
    }
    for (int j = 0; j < offset.length; j++) {
      addScaled(data, PackedSymmetric.start(j), -offset[j], cross, 0, j + 1);
      addScaled(data, PackedSymmetric.start(j), -cross[j], offset, 0, j + 1);
    }
  }
}
