package io.optiloop.control.internal.adaptation;

import io.optiloop.control.Adaptation;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.solvers.Cholesky;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Dynamic Modifier Estimation on the open-loop residual: least squares over a past window on the
 * lagged inputs, their lagged products, a constant and a decaying initial error, with a penalty on
 * changing the last fit. Without the products, the curvature along one long move is taken for a
 * gradient across it.
 */
final class SettledDme implements Adaptation {
  /** Longer windows are averaged in blocks, so that a sample's cost is bounded. */
  private static final int MAX_ROWS = 100;

  private record Row(double[] regressor, double residual) {}

  private final LaggedInputs lagged;
  private final SquareProbe probe;
  private final int inputs;
  private final int size;
  private final int block;
  private final int rows;
  private final double gain;
  private final double[] penalties;
  private final List<Fit> fits;

  SettledDme(DmeSettings settings, Loop loop) {
    lagged = new LaggedInputs(loop);
    probe = settings.probe(loop);
    inputs = loop.inputs();
    size = 3 * inputs + inputs * (inputs + 1) / 2 + 2;
    int window = Objects.requireNonNull(settings.window());
    block = (window + MAX_ROWS - 1) / MAX_ROWS;
    rows = window / block;
    gain = Objects.requireNonNull(settings.gain());
    double weight = Objects.requireNonNull(settings.weight());
    penalties =
        Arrays.stream(ByName.values(settings.penalty())).map(penalty -> penalty / weight).toArray();
    fits = Stream.generate(Fit::new).limit(loop.outputs()).toList();
  }

  @Override
  public Mismatch learn(Sample sample) {
    double[] regressor = Arrays.copyOf(lagged.next(sample.inputs()), size);
    double[] products = lagged.nextProducts(sample.inputs());
    System.arraycopy(products, 0, regressor, 3 * inputs, products.length);
    regressor[size - 2] = 1;
    double start = Math.pow(lagged.decay(), (double) sample.step());
    regressor[size - 1] = start < 1e-30 ? 0 : start;
    double[] values = new double[fits.size()];
    double[][] gradients = new double[fits.size()][];
    for (int o = 0; o < values.length; o++) {
      Fit fit = fits.get(o);
      fit.add(regressor, sample.residuals()[o], (sample.step() + 1) % block == 0);
      values[o] = fit.filter(sample.operatingPoint());
      gradients[o] = fit.gradient.clone();
    }
    return new Mismatch(values, gradients, probe.at(sample.step(), inputs));
  }

  /** One output's window and coefficients. */
  private final class Fit {
    private final Deque<Row> window = new ArrayDeque<>();
    private final double[] coefficients = new double[size];
    private final double[] gradient = new double[inputs];
    private final double[] normal = new double[size * size];
    private final double[] change = new double[size];
    private double[] sum = new double[size];
    private double residualSum;
    private int count;

    void add(double[] regressor, double residual, boolean blockEnds) {
      if (!Double.isNaN(residual)) {
        count++;
        residualSum += (residual - residualSum) / count;
        for (int i = 0; i < size; i++) {
          sum[i] += (regressor[i] - sum[i]) / count;
        }
      }
      if (blockEnds && count > 0) {
        window.addLast(new Row(sum, residualSum));
        if (window.size() > rows) {
          window.removeFirst();
        }
        sum = new double[size];
        residualSum = 0;
        count = 0;
        solve();
      }
    }

    private void solve() {
      Arrays.fill(normal, 0);
      Arrays.fill(change, 0);
      for (Row row : window) {
        double error = row.residual;
        for (int i = 0; i < size; i++) {
          error -= coefficients[i] * row.regressor[i];
        }
        for (int i = 0; i < size; i++) {
          change[i] += error * row.regressor[i];
          for (int j = 0; j <= i; j++) {
            normal[i * size + j] += row.regressor[i] * row.regressor[j];
          }
        }
      }
      for (int i = 0; i < size; i++) {
        // The constant is left almost free, so that a change in it is not taken for a gradient.
        normal[i * size + i] += penalties[i % inputs] * (i == size - 2 ? 1e-4 : 1);
      }
      if (Cholesky.factor(normal, size)) {
        Cholesky.solve(normal, size, change);
        Arrays.setAll(coefficients, i -> coefficients[i] + change[i]);
      }
    }

    /** Filters the gradient, and returns the fit's value at a point. */
    double filter(double[] point) {
      double value = coefficients[size - 2];
      double[] slope = Arrays.copyOf(coefficients, inputs);
      int next = 3 * inputs;
      for (int i = 0; i < inputs; i++) {
        value += coefficients[i] * point[i];
        for (int j = 0; j <= i; j++, next++) {
          value += coefficients[next] * (point[i] - 0.5) * (point[j] - 0.5);
          slope[i] += coefficients[next] * (point[j] - 0.5);
          slope[j] += coefficients[next] * (point[i] - 0.5);
        }
      }
      Arrays.setAll(gradient, i -> gradient[i] + gain * (slope[i] - gradient[i]));
      return value;
    }
  }
}
