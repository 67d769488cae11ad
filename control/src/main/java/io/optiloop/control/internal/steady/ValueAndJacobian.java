package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;

/**
 * Functions of the scaled inputs at one point.
 *
 * @param slopes a row for each value, a column for each input
 */
public record ValueAndJacobian(double[] values, double[] slopes) {
  public int inputs() {
    return slopes.length / values.length;
  }

  public double[] gradient(int row) {
    return Arrays.copyOfRange(slopes, row * inputs(), (row + 1) * inputs());
  }

  /** The sum of the rows' gradients, each times its weight. */
  public double[] gradient(double[] weights) {
    double[] sum = new double[inputs()];
    for (int k = 0; k < slopes.length; k++) {
      sum[k % sum.length] += weights[k / sum.length] * slopes[k];
    }
    return sum;
  }

  public ValueAndJacobian plus(ValueAndJacobian other) {
    return new ValueAndJacobian(
        Points.along(values, 1, other.values), Points.along(slopes, 1, other.slopes));
  }

  public ValueAndJacobian minus(ValueAndJacobian other) {
    return new ValueAndJacobian(
        Points.minus(values, other.values), Points.minus(slopes, other.slopes));
  }

  /** With other values, and the same slopes. */
  public ValueAndJacobian shifted(double[] shifts) {
    return new ValueAndJacobian(Points.along(values, 1, shifts), slopes);
  }

  public boolean finite() {
    return Double.isFinite(Arrays.stream(values).sum() + Arrays.stream(slopes).sum());
  }
}
