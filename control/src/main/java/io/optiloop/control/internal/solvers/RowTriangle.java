package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * Linear residuals a'x + b, reduced to a triangle by Givens rotations as they are added. Unlike the
 * normal equations this keeps light rows beside heavy ones, and a band stays a band.
 */
final class RowTriangle {
  private final int n;
  private final double[] entries;
  private final double[] constants;
  private final int[] ends; // past the last entry of each row; 0 for an empty row
  private final double[] row;

  RowTriangle(int n) {
    this.n = n;
    entries = new double[n * n];
    constants = new double[n];
    ends = new int[n];
    row = new double[n];
  }

  void clear() {
    Arrays.fill(entries, 0);
    Arrays.fill(constants, 0);
    Arrays.fill(ends, 0);
  }

  void add(double[] source, int from, double constant) {
    System.arraycopy(source, from, row, 0, n);
    absorb(constant);
  }

  /** Adds the residual weight * x[column]. */
  void addSingle(int column, double weight) {
    Arrays.fill(row, 0);
    row[column] = weight;
    absorb(0);
  }

  /** Adds a row of another triangle, with the held variables replaced by their values in x. */
  void addHolding(RowTriangle other, int index, boolean[] held, double[] x) {
    double constant = other.constants[index];
    System.arraycopy(other.entries, index * n, row, 0, n);
    for (int j = index; j < other.ends[index]; j++) {
      if (held[j]) {
        constant += row[j] * x[j];
        row[j] = 0;
      }
    }
    absorb(constant);
  }

  double pivot(int index) {
    return Math.abs(entries[index * n + index]);
  }

  /** The x of least squares; zero where a variable is in no residual. */
  void solve(double[] x) {
    for (int i = n - 1; i >= 0; i--) {
      double rest = Vectors.dot(entries, i * n + i + 1, x, i + 1, ends[i] - i - 1);
      x[i] = ends[i] == 0 ? 0 : -(constants[i] + rest) / entries[i * n + i];
    }
  }

  /** How far half the sum of squares falls from zero to x. */
  double decrease(double[] x) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double moved = Vectors.dot(entries, i * n + i, x, i, ends[i] - i);
      sum -= moved * (constants[i] + moved / 2);
    }
    return sum;
  }

  void gradient(double[] x, double[] gradient) {
    Arrays.fill(gradient, 0);
    for (int i = 0; i < n; i++) {
      double residual = constants[i] + Vectors.dot(entries, i * n + i, x, i, ends[i] - i);
      Vectors.add(residual, entries, i * n + i, gradient, i, ends[i] - i);
    }
  }

  void columnNorms(double[] norms) {
    Arrays.fill(norms, 0);
    for (int i = 0; i < n; i++) {
      for (int j = i; j < ends[i]; j++) {
        norms[j] += entries[i * n + j] * entries[i * n + j];
      }
      norms[i] = Math.sqrt(norms[i]);
    }
  }

  private void absorb(double given) {
    double constant = given;
    int end = n;
    while (end > 0 && row[end - 1] == 0) {
      end--;
    }
    for (int i = 0; i < end; i++) {
      if (row[i] == 0) {
        continue;
      }
      int diagonal = i * n + i;
      if (ends[i] == 0) {
        System.arraycopy(row, i, entries, diagonal, end - i);
        constants[i] = constant;
        ends[i] = end;
        return;
      }
      end = Math.max(end, ends[i]);
      ends[i] = end;
      double inverse = 1 / Vectors.hypot(entries[diagonal], row[i]);
      double cos = entries[diagonal] * inverse;
      double sin = row[i] * inverse;
      Vectors.rotate(cos, sin, entries, diagonal, row, i, end - i);
      double kept = constants[i];
      constants[i] = cos * kept + sin * constant;
      constant = cos * constant - sin * kept;
    }
  }
}
