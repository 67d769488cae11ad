package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** Solves a {@link StagewiseQp} without rows, in a time that is linear in the horizon. */
final class RiccatiRecursion {
  /** The caller fills these in place of the program's own; only lower triangles are read. */
  final double[][] hessians;

  final double[][] gradients;
  final double[][] drifts;
  final double[] endGradient;

  /** The solution: z at each stage and then the last x, and the multipliers of each next x. */
  final double[][] steps;

  final double[][] costates;

  private final StagewiseQp qp;
  private final int n;
  private final int m;
  private final int size;

  /**
   * By stage: the cost to go, the factor of the inputs' Hessian, and that solved for the states.
   */
  private final double[][] values;

  private final double[][] slopes;
  private final double[][] factors;
  private final double[][] gains;
  private final double[][] offsets;
  private final double[] product;
  private final double[] whole;
  private final double[] ahead;
  private final double[] linear;

  RiccatiRecursion(StagewiseQp qp) {
    this.qp = qp;
    n = qp.states;
    m = qp.inputs;
    size = n + m;
    int horizon = qp.stages.length;
    hessians = new double[horizon][size * size];
    gradients = new double[horizon][size];
    drifts = new double[horizon][n];
    endGradient = new double[n];
    steps = new double[horizon + 1][size];
    costates = new double[horizon][n];
    values = new double[horizon + 1][n * n];
    slopes = new double[horizon + 1][n];
    factors = new double[horizon][m * m];
    gains = new double[horizon][n * m];
    offsets = new double[horizon][m];
    product = new double[n * size];
    whole = new double[size * size];
    ahead = new double[n];
    linear = new double[size];
  }

  /** False if the program is not convex. */
  boolean factor() {
    for (int i = 0; i < n; i++) {
      values[factors.length][i * (n + 1)] = qp.endCurvature[i];
    }
    for (int k = factors.length - 1; k >= 0; k--) {
      double[] dynamics = qp.stages[k].dynamics;
      Arrays.fill(product, 0);
      System.arraycopy(hessians[k], 0, whole, 0, whole.length);
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
          Vectors.add(values[k + 1][i * n + j], dynamics, j * size, product, i * size, size);
        }
        for (int a = 0; a < size; a++) {
          Vectors.add(dynamics[i * size + a], product, i * size, whole, a * size, a + 1);
        }
      }
      if (!eliminateInputs(k)) {
        return false;
      }
    }
    return true;
  }

  private boolean eliminateInputs(int k) {
    for (int a = 0; a < m; a++) {
      System.arraycopy(whole, (n + a) * size + n, factors[k], a * m, a + 1);
    }
    if (!Cholesky.factor(factors[k], m)) {
      return false;
    }
    for (int i = 0; i < n; i++) {
      for (int a = 0; a < m; a++) {
        linear[a] = whole[(n + a) * size + i];
      }
      Cholesky.forward(factors[k], m, linear);
      System.arraycopy(linear, 0, gains[k], i * m, m);
      for (int j = 0; j <= i; j++) {
        values[k][i * n + j] =
            whole[i * size + j] - Vectors.dot(gains[k], i * m, gains[k], j * m, m);
        values[k][j * n + i] = values[k][i * n + j];
      }
    }
    return true;
  }

  void solve() {
    System.arraycopy(endGradient, 0, slopes[factors.length], 0, n);
    for (int k = factors.length - 1; k >= 0; k--) {
      slopeAt(k + 1, drifts[k], ahead);
      System.arraycopy(gradients[k], 0, linear, 0, size);
      for (int i = 0; i < n; i++) {
        Vectors.add(ahead[i], qp.stages[k].dynamics, i * size, linear, 0, size);
      }
      System.arraycopy(linear, n, offsets[k], 0, m);
      Cholesky.forward(factors[k], m, offsets[k]);
      for (int i = 0; i < n; i++) {
        slopes[k][i] = linear[i] - Vectors.dot(gains[k], i * m, offsets[k], 0, m);
      }
    }
    for (int k = 0; k < factors.length; k++) {
      System.arraycopy(offsets[k], 0, linear, 0, m);
      for (int i = 0; i < n; i++) {
        Vectors.add(steps[k][i], gains[k], i * m, linear, 0, m);
      }
      Cholesky.backward(factors[k], m, linear);
      for (int a = 0; a < m; a++) {
        steps[k][n + a] = -linear[a];
      }
      for (int i = 0; i < n; i++) {
        steps[k + 1][i] =
            drifts[k][i] + Vectors.dot(qp.stages[k].dynamics, i * size, steps[k], 0, size);
      }
      slopeAt(k + 1, steps[k + 1], costates[k]);
    }
  }

  private void slopeAt(int k, double[] state, double[] slope) {
    for (int i = 0; i < n; i++) {
      slope[i] = slopes[k][i] + Vectors.dot(values[k], i * n, state, 0, n);
    }
  }
}
