package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** The Cholesky factor L of a covariance that gains rows. Vectors may be longer than it. */
public final class GrowingCholesky {
  /** So many vectors share each pass over the factor, which then waits for no single sum. */
  private static final int TOGETHER = 4;

  private final double[][] rows;
  private int size;
  private double logDeterminant;

  public GrowingCholesky(int capacity) {
    rows = new double[capacity][];
  }

  /** The last row of L. Nobody changes it. */
  public double[] lastRow() {
    return rows[size - 1];
  }

  /** Of L. */
  public double logDeterminant() {
    return logDeterminant;
  }

  /**
   * Takes rows of the covariance's lower triangle, and keeps their arrays.
   *
   * @param noises what each adds on the diagonal; positive
   */
  public void append(double[][] covariances, double[] noises) {
    for (int first = 0; first < covariances.length; first += TOGETHER) {
      int known = size;
      whitenSome(covariances, first, 0);
      for (int r = first; r < Math.min(first + TOGETHER, covariances.length); r++) {
        double[] row = covariances[r];
        whiten(row, known);
        row[size] = Math.sqrt(noises[r] + Math.max(0, row[size] - Vectors.dot(row, row, size)));
        logDeterminant += Math.log(row[size]);
        rows[size++] = row;
      }
    }
  }

  /** Solves with L, in place, where the entries before {@code from} have been solved already. */
  public void whiten(double[] vector, int from) {
    for (int k = from; k < size; k++) {
      vector[k] = (vector[k] - Vectors.dot(rows[k], vector, k)) / rows[k][k];
    }
  }

  /** Likewise for each of several vectors. */
  public void whiten(double[][] vectors, int from) {
    for (int first = 0; first < vectors.length; first += TOGETHER) {
      whitenSome(vectors, first, from);
    }
  }

  private void whitenSome(double[][] vectors, int first, int from) {
    if (first == vectors.length - 1) {
      whiten(vectors[first], from);
      return;
    }
    // Where fewer are left, the last one is solved more than once, to the same result.
    double[] a = vectors[first];
    double[] b = vectors[Math.min(first + 1, vectors.length - 1)];
    double[] c = vectors[Math.min(first + 2, vectors.length - 1)];
    double[] d = vectors[Math.min(first + 3, vectors.length - 1)];
    for (int k = from; k < size; k++) {
      double[] row = rows[k];
      double inverse = 1 / row[k];
      double leftA = a[k];
      double leftB = b[k];
      double leftC = c[k];
      double leftD = d[k];
      for (int j = 0; j < k; j++) {
        leftA -= row[j] * a[j];
        leftB -= row[j] * b[j];
        leftC -= row[j] * c[j];
        leftD -= row[j] * d[j];
      }
      a[k] = leftA * inverse;
      b[k] = leftB * inverse;
      c[k] = leftC * inverse;
      d[k] = leftD * inverse;
    }
  }

  /** Solves with the transpose of L, in place. */
  public void unwhiten(double[] vector) {
    for (int k = size - 1; k >= 0; k--) {
      vector[k] /= rows[k][k];
      Vectors.add(-vector[k], rows[k], vector, k);
    }
  }

  /**
   * The lower triangle of the covariance's inverse, less the outer product of each of these
   * vectors.
   */
  public double[][] inverseLess(double[][] vectors) {
    // That of L comes first; the covariance's is the sum of its rows' outer products.
    double[][] inverse = new double[size][size];
    double[] factors = new double[size + vectors.length];
    for (int k = 0; k < size; k++) {
      double pivot = 1 / rows[k][k];
      for (int j = 0; j < k; j++) {
        factors[j] = -rows[k][j] * pivot;
      }
      for (int j = 0; j < k; j += TOGETHER) {
        int to = Math.min(k, j + TOGETHER);
        Vectors.combine(factors, inverse, j, to, inverse[k], 0, to);
      }
      inverse[k][k] = pivot;
    }
    double[][] all = Arrays.copyOf(inverse, factors.length);
    System.arraycopy(vectors, 0, all, size, vectors.length);
    double[][] lower = new double[size][];
    for (int a = 0; a < size; a++) {
      lower[a] = new double[a + 1];
      for (int k = a; k < all.length; k++) {
        factors[k] = k < size ? all[k][a] : -all[k][a];
      }
      Vectors.combine(factors, all, a, all.length, lower[a], 0, a + 1);
    }
    return lower;
  }
}
