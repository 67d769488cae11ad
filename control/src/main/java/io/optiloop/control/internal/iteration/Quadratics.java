package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Surface;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Quadratic functions of the scaled inputs, regressed on evaluations round a centre. */
final class Quadratics implements Surface {
  /** Keeps small the curvatures that the points leave open, or barely fix. */
  private static final double RIDGE = 0.1;

  private final double[] centre;
  private final double length;
  private final double[][] coefficients;

  /** The length is the points' usual distance from the centre. */
  Quadratics(
      double[] centre,
      double length,
      List<Evaluation> points,
      Function<Evaluation, double[]> rows) {
    this.centre = centre;
    this.length = length;
    int size = terms(centre.length);
    List<double[]> values = points.stream().map(rows).toList();
    double[] normal = new double[size * size];
    coefficients = new double[values.get(0).length][size];
    for (int p = 0; p < points.size(); p++) {
      double[] basis = basis(points.get(p).point());
      // What a quadratic leaves out grows with the cube of the distance.
      double weight =
          1 / (1 + Math.pow(Points.distance(points.get(p).point(), centre) / length / 2, 6));
      for (int a = 0; a < size; a++) {
        for (int b = 0; b <= a; b++) {
          normal[a * size + b] += weight * basis[a] * basis[b];
        }
        for (int row = 0; row < coefficients.length; row++) {
          coefficients[row][a] += weight * basis[a] * values.get(p)[row];
        }
      }
    }
    for (int a = 1; a < size; a++) {
      normal[a * (size + 1)] += a <= centre.length ? 1e-8 : RIDGE;
    }
    boolean solvable = Cholesky.factor(normal, size);
    for (double[] row : coefficients) {
      if (solvable) {
        Cholesky.solve(normal, size, row);
      } else {
        Arrays.fill(row, Double.NaN);
      }
    }
  }

  /** The points that fix a quadratic. */
  static int terms(int inputs) {
    return (inputs + 1) * (inputs + 2) / 2;
  }

  /** Gao et al. 2016, equation 10. */
  private double[] basis(double[] point) {
    int n = point.length;
    double[] basis = new double[terms(n)];
    basis[0] = 1;
    int next = n + 1;
    for (int i = 0; i < n; i++) {
      basis[1 + i] = (point[i] - centre[i]) / length;
      for (int j = 0; j <= i; j++) {
        basis[next++] = (i == j ? 1 : Math.sqrt(2)) * basis[1 + i] * basis[1 + j];
      }
    }
    return basis;
  }

  @Override
  public Optional<ValueAndJacobian> at(double[] point) {
    int n = point.length;
    double[] basis = basis(point);
    double[] slopes = new double[coefficients.length * n];
    for (int i = 0; i < n; i++) {
      // A central difference of any length is exact.
      double[] change =
          Points.minus(
              basis(Points.moved(point, i, length)), basis(Points.moved(point, i, -length)));
      for (int row = 0; row < coefficients.length; row++) {
        slopes[row * n + i] = Vectors.dot(coefficients[row], change) / (2 * length);
      }
    }
    return Optional.of(
            new ValueAndJacobian(
                Points.of(coefficients.length, row -> Vectors.dot(coefficients[row], basis)),
                slopes))
        .filter(ValueAndJacobian::finite);
  }
}
