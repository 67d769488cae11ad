package io.optiloop.models.internal.ode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves (I/h - df/dx) d = r by elimination in a bordered band, with row pivoting. Hipparchus has
 * no banded solver, and its dense one allocates on every use.
 */
public final class ShiftedJacobian {
  private final int[] position;
  // The states in the band, and those in the border after them.
  private final int n;
  private final int border;
  private final int below;
  private final int reach;
  // The band's entry (i, j) is at i * stride + below + j. The border's columns follow the band,
  // and then its rows.
  private final int stride;
  private final int columnsAt;
  private final int rowsAt;
  private final double[] matrix;
  private final int[] places;
  private final int[] diagonal;
  private final int[] pivots;
  private final double[] work;
  private final double[] complement;
  private final @Nullable ShiftedJacobian corner;
  private boolean positive;

  public ShiftedJacobian(Sparsity sparsity, int count) {
    BandOrdering band = BandOrdering.of(sparsity, count);
    position = band.position();
    n = band.size();
    border = count - n;
    below = band.below();
    reach = band.below() + band.above();
    stride = Math.min(n, band.width() - 1);
    columnsAt = n * (stride + 1) + below;
    rowsAt = columnsAt + border * n;
    matrix = new double[rowsAt + border * count];
    places = new int[sparsity.starts()[count]];
    diagonal = new int[count];
    for (int j = 0; j < count; j++) {
      diagonal[j] = place(j, j);
      for (int k = sparsity.starts()[j]; k < sparsity.starts()[j + 1]; k++) {
        places[k] = place(position[sparsity.rows()[k]], position[j]);
      }
    }
    pivots = new int[n];
    work = new double[count];
    complement = new double[border * border];
    corner = border == 0 ? null : new ShiftedJacobian(Sparsity.dense(border, border), border);
  }

  private int place(int i, int j) {
    if (i >= n) {
      return rowsAt + (i - n) * (n + border) + j;
    }
    return j >= n ? columnsAt + (j - n) * n + i : row(i) + j;
  }

  /** Returns false if the matrix is singular or not finite. */
  public boolean factor(double[] entries, double h) {
    Arrays.fill(matrix, 0);
    for (int k = 0; k < places.length; k++) {
      matrix[places[k]] = -entries[k];
    }
    double shift = 1 / h;
    for (int at : diagonal) {
      matrix[at] += shift;
    }
    return factorBand() && (corner == null || factorBorder(corner));
  }

  /** Factors the Schur complement of the band. */
  private boolean factorBorder(ShiftedJacobian small) {
    for (int j = 0; j < border; j++) {
      solveBand(matrix, columnsAt + j * n);
      for (int i = 0; i < border; i++) {
        complement[j * border + i] =
            borderRow(i, matrix, columnsAt + j * n) - matrix[place(n + i, n + j)];
      }
    }
    boolean regular = small.factor(complement, Double.POSITIVE_INFINITY);
    positive ^= small.unstable();
    return regular;
  }

  private double borderRow(int i, double[] vector, int from) {
    int at = place(n + i, 0);
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += matrix[at + j] * vector[from + j];
    }
    return sum;
  }

  private boolean factorBand() {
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

  /** Replaces a number for each state, from {@code offset}, by the solution. */
  public void solve(double[] vector, int offset) {
    double[] x = work;
    for (int i = 0; i < x.length; i++) {
      x[position[i]] = vector[offset + i];
    }
    solveBand(x, 0);
    if (corner != null) {
      for (int i = 0; i < border; i++) {
        x[n + i] -= borderRow(i, x, 0);
      }
      corner.solve(x, n);
      for (int j = 0; j < border; j++) {
        for (int i = 0; i < n; i++) {
          x[i] -= matrix[columnsAt + j * n + i] * x[n + j];
        }
      }
    }
    for (int i = 0; i < x.length; i++) {
      vector[offset + i] = x[position[i]];
    }
  }

  private void solveBand(double[] x, int from) {
    double[] a = matrix;
    for (int k = 0; k < n; k++) {
      double value = flushed(x[from + pivots[k]]);
      x[from + pivots[k]] = x[from + k];
      x[from + k] = value;
      for (int i = Math.min(n - 1, k + below); i > k; i--) {
        x[from + i] -= a[row(i) + k] * value;
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      int at = row(i);
      double sum = x[from + i];
      for (int j = Math.min(n - 1, i + reach); j > i; j--) {
        sum -= a[at + j] * x[from + j];
      }
      x[from + i] = flushed(sum * a[at + i]);
    }
  }

  /** A change fades along a chain into subnormal numbers, on which processors are very slow. */
  private static double flushed(double value) {
    return Math.abs(value) < 1e-250 ? 0 : value;
  }

  private int row(int i) {
    return i * stride + below;
  }
}
