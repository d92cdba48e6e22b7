package dev.spca.formats.internal.table;

import dev.spca.formats.internal.survey.ColumnSurvey;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Recognises a second row of axis values, such as wavenumbers below wavelengths. */
final class SpectralAxes {
  private static final int MIN_POINTS = 8;
  private static final double MOST = 0.8;
  private static final Pattern AXIS_NAME =
      Pattern.compile(
          "(?i)wave ?(length|number).*|raman shift.*|(energy|frequency|pixel|channel)( ?[(\\[].*)?"
              + "|nm|[uµμ]m|cm\\^?[-⁻][1¹]|1/cm|k?ev|ppm|m/z");

  private SpectralAxes() {}

  /** Whether the row is in order, and is either labelled as an axis or unlike the rows below. */
  static boolean isAxis(SplitLine row, List<SplitLine> below) {
    int[] columns =
        IntStream.range(0, row.size()).filter(j -> row.spelling(j).isNumber()).toArray();
    if (columns.length < MIN_POINTS || below.size() < 2 || !isOrdered(row.values(columns))) {
      return false;
    }
    if (row.cells().stream().anyMatch(cell -> AXIS_NAME.matcher(cell).matches())
        && below.stream().noneMatch(other -> AXIS_NAME.matcher(other.cell(0)).matches())) {
      return true;
    }
    double[] axis = row.values(columns);
    List<double[]> others = below.stream().map(other -> other.values(columns)).toList();
    return isSmooth(axis)
        && others.stream().noneMatch(SpectralAxes::isOrdered)
        && liesApart(axis, others);
  }

  private static boolean isOrdered(double[] values) {
    return ColumnSurvey.rises(values) || ColumnSurvey.falls(values);
  }

  /** Most steps are about as long as the one before; bands may have been cut out. */
  private static boolean isSmooth(double[] axis) {
    long even =
        IntStream.range(2, axis.length)
            .mapToDouble(i -> (axis[i] - axis[i - 1]) / (axis[i - 1] - axis[i - 2]))
            .filter(ratio -> ratio > 2.0 / 3 && ratio < 1.5)
            .count();
    return even >= MOST * (axis.length - 2);
  }

  /** In most columns, it is above all the other rows or below them. */
  private static boolean liesApart(double[] axis, List<double[]> others) {
    long apart =
        IntStream.range(0, axis.length)
            .filter(
                j ->
                    others.stream().noneMatch(other -> other[j] >= axis[j])
                        || others.stream().noneMatch(other -> other[j] <= axis[j]))
            .count();
    return 2 * apart > axis.length;
  }
}
