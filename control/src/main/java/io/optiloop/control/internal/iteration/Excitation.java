package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import java.util.List;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SingularValueDecomposition;

/** How well a new point and the last ones, as many as there are inputs, will give a gradient. */
record Excitation(List<double[]> past) {
  /** Up to this many inputs every split of the points is tested; beyond, each point against all. */
  private static final int ALL_SPLITS = 6;

  private RealMatrix offsets(double[] point) {
    return MatrixUtils.createRealMatrix(
        past.stream().map(each -> Points.minus(point, each)).toArray(double[][]::new));
  }

  /**
   * The bound on the gradient's error (Marchetti 2009, equation 4.93), for each split of the points
   * into those whose noise is high and low. The largest is the bound itself.
   */
  double[] errors(double[] point, ErrorScales scales) {
    int n = past.size();
    int splits = n <= ALL_SPLITS ? (1 << n) - 1 : n + 1;
    var solver = new LUDecomposition(offsets(point)).getSolver();
    if (!solver.isNonSingular()) {
      return Points.of(splits, split -> Double.POSITIVE_INFINITY);
    }
    RealMatrix inverse = solver.getInverse();
    double[] squares = Points.of(n, k -> Math.pow(Points.distance(point, past.get(k)), 2));
    double truncation = scales.curvature() / 2 * Points.length(inverse.operate(squares));
    return Points.of(
        splits,
        split -> {
          double[] high =
              Points.of(
                  n,
                  k -> n <= ALL_SPLITS ? (split + 1) >> k & 1 : split == n || split == k ? 1 : 0);
          return truncation + scales.noise() * Points.length(inverse.operate(high));
        });
  }

  /** The inverse of the condition number (equation 2.41). */
  double conditioning(double[] point) {
    return new SingularValueDecomposition(offsets(point)).getInverseConditionNumber();
  }

  /** A unit normal of the hyperplane through the past points. */
  double[] normal() {
    return new SingularValueDecomposition(offsets(past.get(0))).getV().getColumn(past.size() - 1);
  }

  double[] centre() {
    return Points.of(
        past.size(), i -> past.stream().mapToDouble(each -> each[i]).average().orElseThrow());
  }
}
