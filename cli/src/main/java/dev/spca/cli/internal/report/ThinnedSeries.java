package dev.spca.cli.internal.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;

/** A curve of any length in a bounded number of points, each of which stands for equally many. */
final class ThinnedSeries<T> {
  private final BinaryOperator<T> representative;
  private List<T> points = new ArrayList<>();
  private long stride = 1;
  private long added;
  private long lastPosition = Long.MIN_VALUE;

  /** {@code representative} makes one point of an earlier and a later one. */
  ThinnedSeries(BinaryOperator<T> representative) {
    this.representative = representative;
  }

  /** Whether a point here would belong to a new run, which replaces the old one. */
  boolean restartsAt(long position) {
    return position < lastPosition;
  }

  void add(long position, T point, int capacity) {
    if (restartsAt(position)) {
      points.clear();
      stride = 1;
      added = 0;
    }
    lastPosition = position;
    int last = points.size() - 1;
    if (added++ % stride == 0) {
      points.add(point);
    } else {
      points.set(last, representative.apply(points.get(last), point));
    }
    shrinkTo(capacity);
  }

  List<T> points(int capacity) {
    shrinkTo(capacity);
    return List.copyOf(points);
  }

  /** How many of the added points each one stands for. */
  long stride() {
    return stride;
  }

  private void shrinkTo(int capacity) {
    while (points.size() > capacity) {
      List<T> halved = new ArrayList<>();
      for (int i = 0; i < points.size(); i += 2) {
        T first = points.get(i);
        halved.add(i + 1 < points.size() ? representative.apply(first, points.get(i + 1)) : first);
      }
      points = halved;
      stride *= 2;
    }
  }
}
