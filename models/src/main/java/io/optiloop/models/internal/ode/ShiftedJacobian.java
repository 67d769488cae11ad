package io.optiloop.models.internal.ode;

import java.util.Arrays;

/**
 * Solves (I/h - df/dx) d = r by banded elimination with row pivoting. Hipparchus has no banded
 * solver, and its dense one allocates on every use.
 */
public final class ShiftedJacobian {
  private final Sparsity sparsity;
  private final int n;
  private final int[] position;
  private final int below;
  private final int reach;
  // The entry (i, j) is at i * stride + below + j.
  private final int stride;
  private final double[] matrix;
  private final int[] pivots;
  private final double[] work;
  private boolean positive;

  public ShiftedJacobian(Sparsity sparsity, int n) {
    BandOrdering band = BandOrdering.of(sparsity, n);
    this.sparsity = sparsity;
    this.n = n;
    position = band.position();
    below = band.below();
    reach = band.below() + band.above();
    stride = Math.min(n, band.width() - 1);
    matrix = new double[n * (stride + 1) + below];
    pivots = new int[n];
    work = new double[n];
  }

  /** Returns false if the matrix is singular or not finite. */
  public boolean factor(double[] entries, double h) {
    fill(entries, h);
    double[] a = matrix;
    positive = true;
    for (int k = 0; k < n; k++) {
      int lastRow = Math.min(n - 1, k + below);
      int lastColumn = Math.min(n - 1, k + reach);
      int best = k;
      for (int i = k + 1; i <= lastRow; i++) {
        if (Math.abs(a[row(i) + k]) > Math.abs(a[row(best) + k])) {
          best = i;
        }
      }
      pivots[k] = best;
      int top = row(k);
      for (int j = k; best != k && j <= lastColumn; j++) {
        double kept = a[top + j];
        a[top + j] = a[row(best) + j];
        a[row(best) + j] = kept;
      }
      double inverse = 1 / a[top + k];
      if (!Double.isFinite(inverse) || inverse == 0) {
        return false;
      }
      positive ^= (best != k) ^ (inverse < 0);
      a[top + k] = inverse;
      for (int i = k + 1; i <= lastRow; i++) {
        int at = row(i);
        double factor = a[at + k] * inverse;
        a[at + k] = factor;
        for (int j = k + 1; factor != 0 && j <= lastColumn; j++) {
          a[at + j] -= factor * a[top + j];
        }
      }
    }
    return true;
  }

  /** True if the determinant is negative, which takes a mode that grows faster than 1/h. */
  boolean unstable() {
    return !positive;
  }

  /** Replaces the n numbers from {@code offset} by the solution. */
  public void solve(double[] vector, int offset) {
    double[] a = matrix;
    double[] x = work;
    for (int i = 0; i < n; i++) {
      x[position[i]] = vector[offset + i];
    }
    for (int k = 0; k < n; k++) {
      double value = x[pivots[k]];
      x[pivots[k]] = x[k];
      x[k] = value;
      for (int i = Math.min(n - 1, k + below); i > k; i--) {
        x[i] -= a[row(i) + k] * value;
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      int at = row(i);
      double sum = x[i];
      for (int j = Math.min(n - 1, i + reach); j > i; j--) {
        sum -= a[at + j] * x[j];
      }
      x[i] = sum * a[at + i];
    }
    for (int i = 0; i < n; i++) {
      vector[offset + i] = x[position[i]];
    }
  }

  private void fill(double[] entries, double h) {
    Arrays.fill(matrix, 0);
    int[] starts = sparsity.starts();
    int[] rows = sparsity.rows();
    for (int j = 0; j < n; j++) {
      for (int k = starts[j]; k < starts[j + 1]; k++) {
        matrix[row(position[rows[k]]) + position[j]] = -entries[k];
      }
      matrix[row(position[j]) + position[j]] += 1 / h;
    }
  }

  private int row(int i) {
    return i * stride + below;
  }
}
