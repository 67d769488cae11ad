package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** The factorization A = L L' of a row-major symmetric matrix, without allocation. */
public final class Cholesky {
  private Cholesky() {}

  /**
   * Overwrites the lower triangle with L. The rest is neither read nor written.
   *
   * @return false if the matrix is not positive definite
   */
  public static boolean factor(double[] a, int n) {
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        a[i * n + j] = (a[i * n + j] - Vectors.dot(a, i * n, a, j * n, j)) / a[j * n + j];
      }
      double pivot = a[i * n + i] - Vectors.dot(a, i * n, a, i * n, i);
      if (pivot <= 0 || !Double.isFinite(pivot)) {
        return false;
      }
      a[i * n + i] = Math.sqrt(pivot);
    }
    return true;
  }

  /** Writes the inverse of L, whole. */
  public static void invert(double[] l, int n, double[] inverse) {
    Arrays.fill(inverse, 0);
    for (int i = 0; i < n; i++) {
      double pivot = 1 / l[i * n + i];
      inverse[i * n + i] = pivot;
      for (int k = 0; k < i; k++) {
        Vectors.add(-l[i * n + k] * pivot, inverse, k * n, inverse, i * n, k + 1);
      }
    }
  }

  /** Overwrites b with the solution of L L' x = b. */
  public static void solve(double[] l, int n, double[] b) {
    forward(l, n, b);
    backward(l, n, b);
  }

  /** Overwrites b with the solution of L x = b. */
  public static void forward(double[] l, int n, double[] b) {
    for (int i = 0; i < n; i++) {
      b[i] = (b[i] - Vectors.dot(l, i * n, b, 0, i)) / l[i * n + i];
    }
  }

  /** Overwrites b with the solution of L' x = b. */
  public static void backward(double[] l, int n, double[] b) {
    for (int i = n - 1; i >= 0; i--) {
      b[i] /= l[i * n + i];
      Vectors.add(-b[i], l, i * n, b, 0, i);
    }
  }
}
