package io.optiloop.control.internal.stability;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.Spectrum;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.HessenbergTransformer;
import org.hipparchus.linear.MatrixUtils;
import org.jspecify.annotations.Nullable;

/** A model linearized at a point, in scaled states and in seconds. Used by one thread. */
final class LinearModel {
  /** A mode that takes over a million samples to decay or to grow is an integrator's. */
  static final double STILL = 1e-6;

  final Complex[] poles;
  private final int n;
  private final int inputs;
  private final double sample;
  private final double[] a;
  private final double[] b;
  private final double[] c;
  private final double[] d;
  private final double[] scales;
  private @Nullable HessenbergTransformer reduced;

  LinearModel(Ode ode, double[] state, double[] vector, double[] scales, double sample) {
    this.scales = scales;
    this.sample = sample;
    n = state.length;
    inputs = vector.length;
    a = new double[n * n];
    b = new double[n * inputs];
    c = new double[ode.outputCount() * n];
    d = new double[ode.outputCount() * inputs];
    ode.hold(vector);
    ode.rates(state, new double[n], a, b);
    ode.outputs(state, new double[ode.outputCount()], c, d);
    poles = Spectrum.of(a, scales);
    Arrays.sort(poles, Comparator.comparingDouble(pole -> -pole.getReal()));
  }

  /** The modes that do not decay. */
  int lasting() {
    return (int) Arrays.stream(poles).filter(pole -> pole.getReal() * sample > -STILL).count();
  }

  /** The real part of the first pole, per second. */
  double growth() {
    return n == 0 ? Double.NEGATIVE_INFINITY : poles[0].getReal();
  }

  boolean grows() {
    return growth() * sample > STILL;
  }

  /** Beside a pole, a transfer function is in proportion to its two pole vectors. */
  Complex besideFirstPole() {
    return poles[0].add(1e-3 * poles[0].norm() + STILL / sample);
  }

  /** The state with the largest participation factor in the first mode. */
  int mainState() {
    Complex s = besideFirstPole();
    return IntStream.range(0, n)
        .boxed()
        .max(
            Comparator.comparingDouble(
                i -> {
                  double[] unit = Points.moved(new double[n], i, 1);
                  return response(unit, unit, 0, s)[0].norm();
                }))
        .orElseThrow();
  }

  /** How far an output moves when each state does by its own size. */
  double size(int output) {
    return Points.length(Points.of(n, i -> c[output * n + i] * scales[i]));
  }

  /** The transfer function from an input to an output, at each of some points. */
  Complex[] response(int input, int output, Complex... points) {
    return response(
        Points.of(n, i -> b[i * inputs + input] / scales[i]),
        Points.of(n, i -> c[output * n + i] * scales[i]),
        d[output * inputs + input],
        points);
  }

  private Complex[] response(double[] column, double[] row, double direct, Complex... points) {
    if (n == 0) {
      return Arrays.stream(points).map(s -> new Complex(direct)).toArray(Complex[]::new);
    }
    if (reduced == null) {
      double[][] scaled = new double[n][];
      Arrays.setAll(scaled, i -> Points.of(n, j -> a[i * n + j] * scales[j] / scales[i]));
      reduced = new HessenbergTransformer(MatrixUtils.createRealMatrix(scaled));
    }
    double[][] h = reduced.getH().getData();
    double[] right = reduced.getPT().operate(column);
    double[] left = reduced.getPT().operate(row);
    return Arrays.stream(points)
        .map(
            s -> {
              Complex[] x = solve(h, s, right);
              return IntStream.range(0, n)
                  .mapToObj(i -> x[i].multiply(left[i]))
                  .reduce(new Complex(direct), Complex::add);
            })
        .toArray(Complex[]::new);
  }

  /** Solves (sI - H) x = b for a Hessenberg matrix, in n squared steps. */
  private Complex[] solve(double[][] h, Complex s, double[] right) {
    Complex[][] rows = new Complex[n][n + 1];
    for (int i = 0; i < n; i++) {
      for (int j = Math.max(0, i - 1); j < n; j++) {
        rows[i][j] = i == j ? s.subtract(h[i][j]) : new Complex(-h[i][j]);
      }
      rows[i][n] = new Complex(right[i]);
    }
    for (int i = 0; i + 1 < n; i++) {
      if (rows[i + 1][i].norm() > rows[i][i].norm()) {
        Collections.swap(Arrays.asList(rows), i, i + 1);
      }
      Complex factor = rows[i + 1][i].divide(rows[i][i]);
      for (int j = i + 1; j <= n; j++) {
        rows[i + 1][j] = rows[i + 1][j].subtract(factor.multiply(rows[i][j]));
      }
    }
    Complex[] x = new Complex[n];
    for (int i = n - 1; i >= 0; i--) {
      Complex sum = rows[i][n];
      for (int j = i + 1; j < n; j++) {
        sum = sum.subtract(rows[i][j].multiply(x[j]));
      }
      x[i] = sum.divide(rows[i][i]);
    }
    return x;
  }
}
