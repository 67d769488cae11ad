package io.optiloop.models.internal.plants.splitter;

import static io.optiloop.models.internal.plants.splitter.ColumnState.BLOCK;
import static io.optiloop.models.internal.plants.splitter.ColumnState.BORDER;
import static io.optiloop.models.internal.plants.splitter.ColumnState.SIZE;
import static io.optiloop.models.internal.plants.splitter.ColumnState.STAGES;
import static io.optiloop.models.internal.plants.splitter.ColumnState.TOP;

import java.util.Arrays;

/**
 * The Jacobian by grouped differences. A stage's bubble point depends on its own holdups and the
 * pressure alone, so five passes over the stages serve all 690 columns.
 */
final class ColumnJacobian {
  private static final double PERTURBATION = 1e-6;

  /** In kelvin: a thousandth of what a perturbation does to a bubble point. */
  private static final double TOLERANCE = 1e-8;

  private static final int COLOURS = 3;

  private final Balances balances;
  private final ColumnState moved;
  private final EquilibriumStage[] mixed = new EquilibriumStage[STAGES];
  private final double[] values = new double[SIZE];
  private final double[] change = new double[SIZE];
  private final double[] after = new double[SIZE];

  ColumnJacobian(Balances balances) {
    this.balances = balances;
    moved = new ColumnState(balances.get(SplitterSetting.PRESSURE_DROP));
  }

  void fill(ColumnState point, double[] rates, BorderedMatrix matrix) {
    for (int j = 0; j < BLOCK; j++) {
      Arrays.fill(change, 0);
      for (int n = 0; n < STAGES; n++) {
        change[n * BLOCK + j] = ColumnState.isState(j) ? PERTURBATION * point.stages[n].holdup : 1;
      }
      if (ColumnState.isState(j)) {
        moved.move(point, 1, change, TOLERANCE);
      }
      for (int colour = 0; colour < COLOURS; colour++) {
        everyThirdStage(point, colour, j, rates, matrix);
      }
    }
    for (int c = BORDER; c < SIZE; c++) {
      double step = PERTURBATION * Math.max(1, Math.abs(point.values[c]));
      System.arraycopy(point.values, 0, moved.values, 0, SIZE);
      moved.values[c] += step;
      if (c == ColumnState.PRESSURE) {
        moved.solve(point, TOLERANCE);
      }
      balances.rates(moved.values, c == ColumnState.PRESSURE ? moved.stages : point.stages, after);
      for (int i = 0; i < SIZE; i++) {
        matrix.columns[c - BORDER][i] = (after[i] - rates[i]) / step;
      }
    }
  }

  private void everyThirdStage(
      ColumnState point, int colour, int j, double[] rates, BorderedMatrix matrix) {
    System.arraycopy(point.values, 0, values, 0, SIZE);
    System.arraycopy(point.stages, 0, mixed, 0, STAGES);
    for (int n = colour; n < STAGES; n += COLOURS) {
      values[n * BLOCK + j] += change[n * BLOCK + j];
      mixed[n] = ColumnState.isState(j) ? moved.stages[n] : mixed[n];
    }
    balances.rates(values, mixed, after);
    for (int n = colour; n < STAGES; n += COLOURS) {
      int column = n * BLOCK + j;
      double inverse = 1 / change[column];
      for (int i = Math.max(0, n - 1) * BLOCK; i < Math.min(STAGES, n + 2) * BLOCK; i++) {
        matrix.band[i][column - (i / BLOCK - 1) * BLOCK] = (after[i] - rates[i]) * inverse;
      }
      for (int i = BORDER; i < SIZE; i++) {
        if (n == (i == ColumnState.BASE_INTEGRAL ? 0 : TOP)) {
          matrix.rows[i - BORDER][column] = (after[i] - rates[i]) * inverse;
        }
      }
    }
  }
}
