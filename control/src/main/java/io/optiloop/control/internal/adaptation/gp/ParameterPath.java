package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The learnt parameters over time, and the Gaussian posterior of the coefficients that describe
 * them: for each parameter a constant, a step at the latest change, and a ramp since then. All are
 * in prior standard deviations. A step or a ramp counts only where the data call for it.
 */
final class ParameterPath {
  /** A ramp's coefficient is what it adds over this many time constants. */
  private static final double RAMP_TIME = 50;

  /** A step or ramp must raise the logarithm of the evidence by this much: odds of 150 to 1. */
  private static final double DECISIVE = 5;

  /** The variance of what is held to be known, such as a disturbance's first value. */
  private static final double KNOWN = 0.01;

  final List<Parameter> parameters;
  private final int p;
  private final double rampSamples;
  private final double[] priors;
  private final double[][] information;
  private double[] base;
  private double[] coefficients;
  private long change;
  private boolean rampsExpected;
  private int[] active = {};
  private double[] factor = {};

  ParameterPath(List<Parameter> parameters, double tau) {
    this.parameters = parameters;
    p = parameters.size();
    rampSamples = RAMP_TIME * tau;
    priors = new double[3 * p];
    information = new double[3 * p + 1][3 * p + 1];
    base = new double[p];
    coefficients = new double[3 * p];
    select();
  }

  /** Nobody changes the array. */
  double[] coefficients() {
    return coefficients;
  }

  void moveTo(double[] other) {
    coefficients = other;
  }

  /** What earlier steps and ramps have added. Nobody changes the array. */
  double[] base() {
    return base;
  }

  /** The place in the model's inputs that each constant and each step varies. */
  int[] sources() {
    return IntStream.range(0, 2 * p).map(c -> parameters.get(c % p).index()).toArray();
  }

  /** What a coefficient of one adds to its parameter at a sample. */
  double shape(int c, double step) {
    return c < p
        ? 1
        : step < change
            ? 0
            : c < 2 * p ? Math.signum((double) change) : (step - change) / rampSamples;
  }

  double[] distances(double[] known, double step) {
    return Points.of(
        p,
        j ->
            known[j]
                + coefficients[j]
                + coefficients[p + j] * shape(p + j, step)
                + coefficients[2 * p + j] * shape(2 * p + j, step));
  }

  ValueVector values(double[] known, double step) {
    double[] distances = distances(known, step);
    return new ValueVector(Points.of(p, j -> parameters.get(j).at(distances[j])));
  }

  /** The derivative of each coefficient's parameter by it. */
  double[] weights(double[] known, double step) {
    double[] distances = distances(known, step);
    return Points.of(3 * p, c -> shape(c, step) * parameters.get(c % p).slope(distances[c % p]));
  }

  /**
   * Extends the sensitivities by constants and steps to the ramps. A ramp is slow, so it acts like
   * a constant of the size that it had a time constant ago.
   */
  OpenLoopTrajectory.Point withRamps(OpenLoopTrajectory.Point point, double step) {
    double ramp = p == 0 ? 0 : shape(2 * p, step - rampSamples / RAMP_TIME);
    double[][] tangents = Arrays.copyOf(point.tangents(), 3 * p);
    double[][] slopes = new double[point.outputs().length][];
    Arrays.setAll(slopes, o -> Arrays.copyOf(point.sensitivities()[o], 3 * p));
    for (int j = 0; j < p; j++) {
      tangents[2 * p + j] = new double[point.state().length];
      Vectors.add(ramp, tangents[j], 0, tangents[2 * p + j], 0, point.state().length);
      for (double[] row : slopes) {
        row[2 * p + j] = ramp * row[j];
      }
    }
    return new OpenLoopTrajectory.Point(point.state(), tangents, point.outputs(), slopes);
  }

  ValueVector standardDeviations(double step) {
    double[] weights = weights(base, step);
    return new ValueVector(
        Points.of(
            p, j -> Points.length(deviations(Points.of(3 * p, c -> c % p == j ? weights[c] : 0)))));
  }

  /** Takes the step and the ramp so far as known, and begins new ones at a sample. */
  void changeAt(long step) {
    base = Points.minus(distances(base, (double) step), coefficients);
    coefficients = Points.of(3 * p, c -> c < p ? coefficients[c] : 0);
    change = step;
  }

  /** Takes the processes' rows in place of those so far. */
  void fill(List<OutputProcess> processes) {
    Arrays.stream(information).forEach(row -> Arrays.fill(row, 0));
    processes.forEach(process -> process.addInformation(information));
  }

  /** Minus the logarithm of the posterior at these coefficients, but for a constant. */
  double misfit(double[] at) {
    double sum = information[3 * p][3 * p];
    for (int c = 0; c < at.length; c++) {
      sum +=
          at[c] == 0
              ? 0
              : at[c]
                  * (Vectors.dot(at, information[c])
                      - 2 * information[c][3 * p]
                      + at[c] / priors[c]);
    }
    return sum / 2;
  }

  /** When the residual creeps, a parameter's ramp needs little evidence to take that over. */
  void expectRamps(boolean expected) {
    rampsExpected = expected;
  }

  /** Takes a whitened row: the sensitivities, and then the residual. */
  void add(double[] row) {
    for (int c = 0; c < row.length; c++) {
      Vectors.add(row[c], row, 0, information[c], 0, row.length);
    }
  }

  /** The most probable coefficients, by the rows so far. */
  double[] solve() {
    int[] on = IntStream.range(0, 3 * p).filter(c -> priors[c] > 0).toArray();
    int n = on.length;
    double[] matrix =
        Points.of(
            n * n,
            k -> information[on[k / n]][on[k % n]] + (k / n == k % n ? 1 / priors[on[k / n]] : 0));
    if (!Cholesky.factor(matrix, n)) {
      return coefficients;
    }
    active = on;
    factor = matrix;
    double[] solution = deviations(information[3 * p]);
    Cholesky.backward(factor, n, solution);
    double[] all = new double[3 * p];
    IntStream.range(0, n).forEach(k -> all[on[k]] = solution[k]);
    return all;
  }

  /** A sum of the coefficients, as a sum of independent standard normal errors. */
  double[] deviations(double[] weights) {
    double[] parts = Points.of(active.length, k -> weights[active[k]]);
    Cholesky.forward(factor, parts.length, parts);
    return parts;
  }

  /**
   * Likewise for many sums at once: each array holds one coefficient's weight in all of them, or
   * one error's.
   */
  double[][] deviations(double[][] weights, int sums) {
    double[][] parts = new double[active.length][sums];
    for (int k = 0; k < parts.length; k++) {
      double inverse = 1 / factor[k * (parts.length + 1)];
      Vectors.add(inverse, weights[active[k]], parts[k], sums);
      for (int j = 0; j < k; j++) {
        Vectors.add(-factor[k * parts.length + j] * inverse, parts[j], parts[k], sums);
      }
    }
    return parts;
  }

  /** Admits steps and ramps one by one, by their evidence (Tipping and Faul 2003). */
  double[] select() {
    Arrays.setAll(
        priors,
        c -> c < p ? (parameters.get(c).disturbance() ? KNOWN : 1) : admission(c) == 0 ? 1 : 0);
    while (true) {
      double[] solution = solve();
      int best = -1;
      double most = 0;
      double variance = 0;
      for (int c = p; c < 3 * p; c++) {
        double[] shared = deviations(information[c]);
        double sparsity = information[c][c] - Vectors.dot(shared, shared);
        double quality = Math.pow(information[c][3 * p] - Vectors.dot(solution, information[c]), 2);
        double own = Math.min(4, (quality - sparsity) / (sparsity * sparsity));
        double gain = (quality * own / (1 + own * sparsity) - Math.log1p(own * sparsity)) / 2;
        gain -= admission(c);
        if (priors[c] == 0 && sparsity > 0 && own > 0 && gain > most) {
          best = c;
          most = gain;
          variance = own;
        }
      }
      if (best < 0) {
        return solution;
      }
      priors[best] = variance;
    }
  }

  /** Of the whitened rows, with the coefficients integrated out; but for a constant. */
  double logEvidence() {
    double[] solution = select();
    double sum = (Vectors.dot(solution, information[3 * p]) - information[3 * p][3 * p]) / 2;
    for (int k = 0; k < active.length; k++) {
      sum -=
          Math.log(factor[k * (active.length + 1)] * Math.sqrt(priors[active[k]]))
              + (active[k] < p ? 0 : admission(active[k]));
    }
    return sum;
  }

  /**
   * A disturbance is there because it is expected to change, and is the first suspect if the plant
   * has.
   */
  private double admission(int c) {
    if (rampsExpected && c >= 2 * p) {
      return DECISIVE / 5;
    }
    if (!parameters.get(c % p).disturbance()) {
      return DECISIVE;
    }
    return c < 2 * p && change > 0 ? 0 : DECISIVE / 2;
  }
}
