package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Where the history has been for long enough to show it, in the {@link Discrepancy}'s signals. It
 * is a box along the signals cut by one along their principal axes, so that inputs which only moved
 * together are not taken apart.
 */
final class VisitedRegion {
  /** Advice may go this share of the visited width beyond it. */
  private static final double REACH = 0.2;

  private final double[][] covariance;

  /** The signals themselves, and then the principal axes. */
  private final double[][] axes;

  private final double[] low;
  private final double[] high;
  private final double[] present;

  /** Takes the felt signals at each sample that has a reading, and those at the end. */
  VisitedRegion(List<double[]> felt, double[] present) {
    this.present = present;
    int count = present.length;
    double[] mean =
        Points.of(count, j -> felt.stream().mapToDouble(row -> row[j]).average().orElse(0));
    covariance = new double[count][count];
    for (double[] row : felt) {
      double[] off = Points.minus(row, mean);
      for (int j = 0; j < count; j++) {
        for (int i = 0; i < count; i++) {
          covariance[j][i] += off[j] * off[i] / felt.size();
        }
      }
    }
    RealMatrix principal =
        new SingularValueDecomposition(MatrixUtils.createRealMatrix(covariance)).getV();
    axes = new double[2 * count][];
    Arrays.setAll(
        axes,
        a -> a < count ? Points.moved(new double[count], a, 1) : principal.getColumn(a - count));
    low = new double[axes.length];
    high = new double[axes.length];
    for (int a = 0; a < axes.length; a++) {
      double[] axis = axes[a];
      DoubleSummaryStatistics seen =
          felt.stream().mapToDouble(row -> Vectors.dot(axis, row)).summaryStatistics();
      low[a] = seen.getMin();
      high[a] = seen.getMax();
    }
  }

  /** The least and the greatest value that a signal has had. */
  double[] visited(int signal) {
    return new double[] {low[signal], high[signal]};
  }

  /** The least and the greatest that advice may take along an axis. Staying is always allowed. */
  double[] allowed(int axis) {
    double reach = REACH * (high[axis] - low[axis]);
    double now = Vectors.dot(axes[axis], present);
    return new double[] {Math.min(now, low[axis] - reach), Math.max(now, high[axis] + reach)};
  }

  /** How far some signals lie beyond each face across the principal axes. */
  double[] excesses(double[] signals) {
    return Points.of(
        2 * signals.length,
        face -> {
          int axis = signals.length + face / 2;
          double beyond = Vectors.dot(axes[axis], signals) - allowed(axis)[face % 2];
          return face % 2 == 0 ? -beyond : beyond;
        });
  }

  /** The share of a signal's variance that the others do not explain. */
  double independence(int signal) {
    int count = covariance.length;
    double own = covariance[signal][signal];
    double[] factor =
        Points.of(
            count * count,
            k -> covariance[k / count][k % count] + (k / count == k % count ? 1e-12 : 0));
    double[] unit = axes[signal].clone();
    if (own == 0 || !Cholesky.factor(factor, count)) {
      return 1;
    }
    Cholesky.solve(factor, count, unit);
    return 1 / (unit[signal] * own);
  }
}
