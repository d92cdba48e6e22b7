package dev.spca.core.internal.linalg;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLeft;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUpper;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsymm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsymv;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;

import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;

/**
 * Block products on the BLAS of ND4J's CPU backend.
 *
 * <p>The routines get pointers into native buffers, because a call through {@code INDArray} costs
 * more than most of the products here.
 */
public final class Blas {
  /** Columns that are unpacked at a time for a product, so that they stay in cache. */
  private static final int PANEL = 128;

  /** The scratch buffer that nothing else uses. */
  private static final int UNPACKED = 4;

  private static final int FEW_COLUMNS = 8;

  static {
    if (System.getProperty("org.nd4j.log.initialization") == null) {
      System.setProperty("org.nd4j.log.initialization", "false");
    }
    Loader.load(openblas.class);
    BlasThreads.afterLoading();
  }

  private Blas() {}

  /** Loads the native libraries; call it early, from any thread. */
  public static void load() {}

  /** op(left)·op(right), where {@code left} is already off the heap. */
  static Matrix product(
      NativeBuffer left, int rows, int columns, boolean flipLeft, Matrix right, boolean flipRight) {
    int inner = flipLeft ? rows : columns;
    int rightInner = flipRight ? right.columns() : right.rows();
    if (inner != rightInner) {
      throw new IllegalArgumentException("inner sizes differ: " + inner + " and " + rightInner);
    }
    Matrix result =
        Matrix.zeros(flipLeft ? columns : rows, flipRight ? right.rows() : right.columns());
    int length = result.data().length;
    if (length > 0 && inner > 0) {
      NativeBuffer out = Scratch.reserve(2, length);
      cblas_dgemm(
          CblasColMajor,
          flipLeft ? CblasTrans : CblasNoTrans,
          flipRight ? CblasTrans : CblasNoTrans,
          result.rows(),
          result.columns(),
          inner,
          1,
          left.pointer(),
          rows,
          Scratch.copyOf(1, right).pointer(),
          right.rows(),
          0,
          out.pointer(),
          result.rows());
      out.read(0, result.data(), length);
    }
    return result;
  }

  /** Writes the packed columns from {@code first} to below {@code height} into a panel. */
  static void unpack(double[] packed, int first, int height, NativeBuffer panel) {
    for (int j = first; j < height; j++) {
      panel.write((j - first) * height, packed, PackedSymmetric.start(j), j + 1);
    }
  }

  /** The reverse of {@link #unpack}. */
  static void pack(NativeBuffer panel, int first, int height, double[] packed) {
    for (int j = first; j < height; j++) {
      panel.read((j - first) * height, packed, PackedSymmetric.start(j), j + 1);
    }
  }

  /** Updates the unpacked columns from {@code first} to below {@code height} of a matrix. */
  static void updatePanel(GramUpdate update, int size, int first, int height, NativeBuffer out) {
    int width = height - first;
    int count = update.count();
    double keep = update.keep();
    double weight = update.weight();
    DoublePointer panel = update.block().pointer(update.offset() + first);
    DoublePointer corner = out.pointer(first);
    if (first > 0) {
      cblas_dgemm(
          CblasColMajor,
          CblasNoTrans,
          CblasTrans,
          first,
          width,
          count,
          weight,
          update.block().pointer(update.offset()),
          size,
          panel,
          size,
          keep,
          out.pointer(),
          height);
    }
    cblas_dsyrk(
        CblasColMajor,
        CblasUpper,
        CblasNoTrans,
        width,
        count,
        weight,
        panel,
        size,
        keep,
        corner,
        height);
  }

  /** A·block for a packed symmetric A, which is unpacked a panel of columns at a time. */
  static Matrix packedProduct(double[] packed, int size, Matrix block) {
    int count = block.columns();
    Matrix result = Matrix.zeros(size, count);
    NativeBuffer panel = Scratch.reserve(0, size * Math.min(size, PANEL));
    NativeBuffer in = Scratch.copyOf(1, block);
    NativeBuffer out = Scratch.copyOf(2, result);
    for (int first = 0; first < size; first += PANEL) {
      int width = Math.min(PANEL, size - first);
      int height = first + width;
      unpack(packed, first, height, panel);
      DoublePointer lowerIn = in.pointer(first);
      DoublePointer lowerOut = out.pointer(first);
      DoublePointer corner = panel.pointer(first);
      cblas_dsymm(
          CblasColMajor,
          CblasLeft,
          CblasUpper,
          width,
          count,
          1,
          corner,
          height,
          lowerIn,
          size,
          1,
          lowerOut,
          size);
      if (first > 0) {
        cblas_dgemm(
            CblasColMajor,
            CblasNoTrans,
            CblasNoTrans,
            first,
            count,
            width,
            1,
            panel.pointer(),
            height,
            lowerIn,
            size,
            1,
            out.pointer(),
            size);
        cblas_dgemm(
            CblasColMajor,
            CblasTrans,
            CblasNoTrans,
            width,
            count,
            first,
            1,
            panel.pointer(),
            height,
            in.pointer(),
            size,
            1,
            lowerOut,
            size);
      }
    }
    out.read(0, result.data(), size * count);
    return result;
  }

  /** Puts a packed matrix where {@link #unpackedProduct} finds it. */
  static void unpackWhole(double[] packed, int size) {
    unpack(packed, 0, size, Scratch.reserve(UNPACKED, size * size));
  }

  /**
   * For a few columns, a product with each is faster than one with all, for which BLAS copies the
   * matrix.
   */
  static Matrix unpackedProduct(Matrix block) {
    int size = block.rows();
    Matrix result = Matrix.zeros(size, block.columns());
    DoublePointer whole = Scratch.reserve(UNPACKED, size * size).pointer();
    NativeBuffer in = Scratch.copyOf(1, block);
    NativeBuffer out = Scratch.reserve(2, result.data().length);
    if (block.columns() > FEW_COLUMNS) {
      cblas_dsymm(
          CblasColMajor,
          CblasLeft,
          CblasUpper,
          size,
          block.columns(),
          1,
          whole,
          size,
          in.pointer(),
          size,
          0,
          out.pointer(),
          size);
    } else {
      SpareCores.forEach(
          block.columns(),
          (double) size * size * block.columns(),
          k ->
              cblas_dsymv(
                  CblasColMajor,
                  CblasUpper,
                  size,
                  1,
                  whole,
                  size,
                  in.pointer(k * size),
                  1,
                  0,
                  out.pointer(k * size),
                  1));
    }
    out.read(0, result.data(), result.data().length);
    return result;
  }
}
