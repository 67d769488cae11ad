package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** Smooth functions of the scaled inputs; usually the channels of the economics. */
@FunctionalInterface
public interface Surface {
  /** Empty where they cannot be computed. */
  Optional<ValueAndJacobian> at(double[] point);

  /** With a constant added to each function. */
  default Surface shifted(double[] shifts) {
    return point -> at(point).map(tangent -> tangent.shifted(shifts));
  }

  /** The Hessian of a weighted sum of the functions, by differences within the bounds. */
  default Optional<RealMatrix> hessian(double[] point, double[] weights) {
    double step = 2e-3;
    RealMatrix hessian = MatrixUtils.createRealMatrix(point.length, point.length);
    for (int i = 0; i < point.length; i++) {
      double[] above = Points.inside(Points.moved(point, i, step));
      double[] below = Points.inside(Points.moved(point, i, -step));
      Optional<ValueAndJacobian> change = at(above).flatMap(high -> at(below).map(high::minus));
      if (change.isEmpty()) {
        return Optional.empty();
      }
      hessian.setRow(
          i,
          Points.along(
              new double[point.length], 1 / (above[i] - below[i]), change.get().gradient(weights)));
    }
    return Optional.of(hessian.add(hessian.transpose()).scalarMultiply(0.5));
  }

  /** Functions whose slopes are taken by central differences. */
  static Surface differenced(UnaryOperator<double[]> functions) {
    double step = 1e-7;
    return point -> {
      double[] values = functions.apply(point);
      double[] slopes = new double[values.length * point.length];
      for (int i = 0; i < point.length; i++) {
        double[] above = functions.apply(Points.moved(point, i, step));
        double[] below = functions.apply(Points.moved(point, i, -step));
        for (int row = 0; row < values.length; row++) {
          slopes[row * point.length + i] = (above[row] - below[row]) / (2 * step);
        }
      }
      return Optional.of(new ValueAndJacobian(values, slopes)).filter(ValueAndJacobian::finite);
    };
  }

  /** One function, which is negative within a distance of a centre. */
  static Surface ball(double[] centre, double radius) {
    return point -> {
      double[] offset = Points.minus(point, centre);
      return Optional.of(
          new ValueAndJacobian(
              new double[] {Vectors.dot(offset, offset) / (radius * radius) - 1},
              Points.of(offset.length, i -> 2 * offset[i] / (radius * radius))));
    };
  }
}
