package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** A positive definite estimate of a Hessian, by the damped update of Powell (1978). */
final class DampedBfgs {
  private final int n;
  private final double[] matrix;
  private final double[] product;
  private boolean empty = true;
  private boolean guessed;
  private double curvature;

  /** Keeps the estimate in the given array. */
  DampedBfgs(int n, double[] matrix) {
    this.n = n;
    this.matrix = matrix;
    product = new double[n];
  }

  void clear() {
    empty = true;
    curvature = 0;
  }

  boolean isEmpty() {
    return empty;
  }

  /** Whether nothing has been learnt since the last restart. */
  boolean isGuess() {
    return guessed;
  }

  void set(double[] hessian) {
    System.arraycopy(hessian, 0, matrix, 0, n * n);
    empty = false;
    guessed = false;
  }

  /** Becomes a multiple of the identity: the last curvature seen, or else the one given. */
  void restart(double otherwise) {
    diagonal(curvature > 0 ? curvature : otherwise);
    empty = false;
    guessed = true;
  }

  /** Learns from a step and the change of gradient along it, which is overwritten. */
  void update(double[] step, double[] change) {
    double seen = Vectors.dot(step, 0, change, 0, n);
    if (seen > 0) {
      curvature = seen / Vectors.dot(step, 0, step, 0, n);
      if (guessed) {
        diagonal(curvature);
      }
    }
    guessed = false;
    double expected = multiply(step);
    if (!(expected > 0 && Double.isFinite(seen))) {
      return;
    }
    if (seen < 0.2 * expected) {
      double share = 0.8 * expected / (expected - seen);
      for (int i = 0; i < n; i++) {
        change[i] = share * change[i] + (1 - share) * product[i];
      }
      seen = 0.2 * expected;
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j <= i; j++) {
        matrix[i * n + j] += change[i] * change[j] / seen - product[i] * product[j] / expected;
        matrix[j * n + i] = matrix[i * n + j];
      }
    }
  }

  /** The largest change of gradient that is expected along a step. */
  double largestChange(double[] step) {
    multiply(step);
    return Vectors.largest(product, n);
  }

  private double multiply(double[] step) {
    for (int i = 0; i < n; i++) {
      product[i] = Vectors.dot(matrix, i * n, step, 0, n);
    }
    return Vectors.dot(step, 0, product, 0, n);
  }

  private void diagonal(double value) {
    Arrays.fill(matrix, 0);
    for (int i = 0; i < n; i++) {
      matrix[i * n + i] = value;
    }
  }
}
