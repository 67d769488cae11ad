package io.optiloop.models.internal.ode;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Where a matrix may be other than zero, column by column.
 *
 * @param starts column j has the entries from {@code starts[j]} up to {@code starts[j + 1]}
 * @param rows each entry's row
 */
public record Sparsity(int[] starts, int[] rows) {
  static Sparsity dense(int rows, int columns) {
    return new Sparsity(
        IntStream.rangeClosed(0, columns).map(j -> j * rows).toArray(),
        IntStream.range(0, rows * columns).map(k -> k % rows).toArray());
  }

  /** The entries of the first n columns, row by row. */
  int[] byRows(int n) {
    return IntStream.range(0, starts[n])
        .boxed()
        .sorted(Comparator.comparingInt(k -> rows[k]))
        .mapToInt(k -> k)
        .toArray();
  }

  /** Of the first n columns and rows. Its entries are in the order of {@link #byRows}. */
  Sparsity transposed(int n) {
    int[] columns = new int[starts[n]];
    int[] begins = new int[n + 1];
    for (int j = 0; j < n; j++) {
      for (int k = starts[j]; k < starts[j + 1]; k++) {
        columns[k] = j;
        begins[rows[k] + 1]++;
      }
    }
    for (int i = 0; i < n; i++) {
      begins[i + 1] += begins[i];
    }
    return new Sparsity(begins, IntStream.of(byRows(n)).map(k -> columns[k]).toArray());
  }

  /** Overwrites a row-major matrix with {@code count} columns, from the column {@code first}. */
  public void expand(double[] entries, int first, int count, double[] matrix) {
    Arrays.fill(matrix, 0);
    for (int j = 0; j < count; j++) {
      for (int k = starts[first + j]; k < starts[first + j + 1]; k++) {
        matrix[rows[k] * count + j] = entries[k];
      }
    }
  }
}
