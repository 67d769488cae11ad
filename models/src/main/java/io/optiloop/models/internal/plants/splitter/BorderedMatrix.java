package io.optiloop.models.internal.plants.splitter;

import static io.optiloop.models.internal.plants.splitter.ColumnState.BLOCK;
import static io.optiloop.models.internal.plants.splitter.ColumnState.BORDER;
import static io.optiloop.models.internal.plants.splitter.ColumnState.SIZE;
import static io.optiloop.models.internal.plants.splitter.ColumnState.STAGES;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.jspecify.annotations.Nullable;

/**
 * A Jacobian J that is block tridiagonal with a border, and the factors of {@code shift * E - J},
 * where E is 1 for a state and 0 for a vapour flow. The work grows with the number of stages, not
 * with its cube: the blocks are eliminated upwards, and the border by its Schur complement.
 */
final class BorderedMatrix {
  static final int WIDTH = SIZE - BORDER;

  /** For each row of a stage, its entries in the stages below, here and above. */
  final double[][] band = new double[BORDER][3 * BLOCK];

  /** The border's columns, whole. */
  final double[][] columns = new double[WIDTH][SIZE];

  /** The border's rows, left of its columns. */
  final double[][] rows = new double[WIDTH][BORDER];

  // By rows: the block below, the pivot block's inverse, and that times the block above.
  private final double[] below = new double[BORDER * BLOCK];
  private final double[] inverses = new double[BORDER * BLOCK];
  private final double[] above = new double[BORDER * BLOCK];
  private final double[][] solvedColumns = new double[WIDTH][BORDER];
  private final double[][] work = new double[BLOCK][3 * BLOCK];

  private @Nullable DecompositionSolver corner;

  void factor(double shift) {
    for (int n = 0; n < STAGES; n++) {
      eliminate(n * BLOCK, shift);
    }
    double[][] complement = new double[WIDTH][WIDTH];
    for (int c = 0; c < WIDTH; c++) {
      System.arraycopy(columns[c], 0, solvedColumns[c], 0, BORDER);
      sweep(solvedColumns[c]);
      for (int r = 0; r < WIDTH; r++) {
        complement[r][c] =
            (r == c ? shift : 0) - columns[c][BORDER + r] - rowTimes(r, solvedColumns[c]);
      }
    }
    corner = new LUDecomposition(new Array2DRowRealMatrix(complement, false), 1e-300).getSolver();
  }

  /** Replaces a right-hand side by the solution, or by NaN if the matrix is singular. */
  void solve(double[] vector) {
    if (corner == null || !corner.isNonSingular()) {
      Arrays.fill(vector, Double.NaN);
      return;
    }
    sweep(vector);
    double[] rest = new double[WIDTH];
    Arrays.setAll(rest, r -> vector[BORDER + r] + rowTimes(r, vector));
    double[] border = corner.solve(new ArrayRealVector(rest, false)).toArray();
    for (int c = 0; c < WIDTH; c++) {
      vector[BORDER + c] = border[c];
      double[] column = solvedColumns[c];
      double value = border[c];
      for (int i = 0; i < BORDER; i++) {
        vector[i] += column[i] * value;
      }
    }
  }

  /** Only the base and the top stage reach the border's rows. */
  private double rowTimes(int r, double[] vector) {
    double sum = 0;
    for (int j = 0; j < BLOCK; j++) {
      int top = BORDER - BLOCK + j;
      sum += rows[r][j] * vector[j] + rows[r][top] * vector[top];
    }
    return sum;
  }

  /** Reduces [pivot block, identity, block above] by Gauss-Jordan steps with row exchanges. */
  private void eliminate(int at, double shift) {
    for (int i = 0; i < BLOCK; i++) {
      double[] entries = band[at + i];
      for (int j = 0; j < BLOCK; j++) {
        double entry = (i == j && ColumnState.isState(i) ? shift : 0) - entries[BLOCK + j];
        for (int k = 0; k < BLOCK && at > 0; k++) {
          entry -= entries[k] * above[(at - BLOCK + k) * BLOCK + j];
        }
        work[i][j] = entry;
        work[i][BLOCK + j] = i == j ? 1 : 0;
        work[i][2 * BLOCK + j] = entries[2 * BLOCK + j];
      }
    }
    for (int k = 0; k < BLOCK; k++) {
      int best = k;
      for (int i = k + 1; i < BLOCK; i++) {
        best = Math.abs(work[i][k]) > Math.abs(work[best][k]) ? i : best;
      }
      double[] pivot = work[best];
      work[best] = work[k];
      work[k] = pivot;
      double inverse = 1 / pivot[k];
      for (int j = k + 1; j < pivot.length; j++) {
        pivot[j] *= inverse;
      }
      for (double[] row : work) {
        for (int j = k + 1; j < pivot.length && row != pivot; j++) {
          row[j] -= row[k] * pivot[j];
        }
      }
    }
    for (int i = 0; i < BLOCK; i++) {
      System.arraycopy(band[at + i], 0, below, (at + i) * BLOCK, BLOCK);
      System.arraycopy(work[i], BLOCK, inverses, (at + i) * BLOCK, BLOCK);
      System.arraycopy(work[i], 2 * BLOCK, above, (at + i) * BLOCK, BLOCK);
    }
  }

  private void sweep(double[] vector) {
    multiply(inverses, vector, 0, 0, 0);
    for (int at = BLOCK; at < BORDER; at += BLOCK) {
      multiply(below, vector, at - BLOCK, 1, at);
      multiply(inverses, vector, at, 0, at);
    }
    for (int at = BORDER - 2 * BLOCK; at >= 0; at -= BLOCK) {
      multiply(above, vector, at + BLOCK, 1, at);
    }
  }

  /**
   * Replaces one stage's part of a vector by a multiple of it plus its block times another part.
   * The sum is written out, because a loop would cost more than its five terms.
   */
  private static void multiply(double[] blocks, double[] vector, int from, double kept, int to) {
    double a = vector[from];
    double b = vector[from + 1];
    double c = vector[from + 2];
    double d = vector[from + 3];
    double e = vector[from + 4];
    for (int i = 0; i < BLOCK; i++) {
      int at = (to + i) * BLOCK;
      vector[to + i] =
          (blocks[at] * a + blocks[at + 1] * b)
              + (blocks[at + 2] * c + blocks[at + 3] * d)
              + (blocks[at + 4] * e + kept * vector[to + i]);
    }
  }
}
