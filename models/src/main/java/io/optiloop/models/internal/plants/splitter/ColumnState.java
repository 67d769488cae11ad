package io.optiloop.models.internal.plants.splitter;

import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * The column's unknowns, and the stages solved for them. Each stage, from the base up, has four
 * component holdups and its vapour flow; the ten unknowns of the border follow.
 */
final class ColumnState {
  static final int STAGES = 136;
  static final int TOP = STAGES - 1;
  static final int BLOCK = Phase.COMPONENTS + 1;
  static final int VAPOUR = Phase.COMPONENTS;
  static final int BORDER = STAGES * BLOCK;
  static final int PRESSURE = BORDER;
  static final int CONDENSATE = BORDER + 1;
  static final int DRUM = BORDER + 2;
  static final int DRUM_ENTHALPY = DRUM + Phase.COMPONENTS;
  static final int DRUM_INTEGRAL = DRUM_ENTHALPY + 1;
  static final int PRESSURE_INTEGRAL = DRUM_INTEGRAL + 1;
  static final int BASE_INTEGRAL = PRESSURE_INTEGRAL + 1;
  static final int SIZE = BASE_INTEGRAL + 1;
  static final int SAVED = SIZE + STAGES * EquilibriumStage.SAVED;

  final double[] values = new double[SIZE];
  final EquilibriumStage[] stages = new EquilibriumStage[STAGES];
  private final Phase phase = new Phase();
  private final double pressureDrop;

  ColumnState(double pressureDrop) {
    this.pressureDrop = pressureDrop;
    Arrays.setAll(stages, n -> new EquilibriumStage());
  }

  /** Whether an unknown has a rate, as all have but the vapour flows. */
  static boolean isState(int unknown) {
    return unknown >= BORDER || unknown % BLOCK != VAPOUR;
  }

  /** Solves the stages for the present values, starting from those of a point nearby. */
  void solve(ColumnState near, double tolerance) {
    for (int n = 0; n < STAGES; n++) {
      stages[n].startFrom(near.stages[n]);
      stages[n].fill(
          values, n * BLOCK, values[PRESSURE] + pressureDrop * (TOP - n) / TOP, phase, tolerance);
    }
  }

  /** Becomes {@code from + scale * change}. */
  void move(ColumnState from, double scale, double[] change, double tolerance) {
    for (int i = 0; i < SIZE; i++) {
      values[i] = from.values[i] + scale * change[i];
    }
    solve(from, tolerance);
  }

  /** The largest change of a component's holdup, as a share of its stage's; NaN if not finite. */
  double largestShare(double[] change) {
    double largest = 0;
    for (int i = 0; i < SIZE; i++) {
      boolean holdup = i < BORDER && isState(i);
      largest =
          Math.max(
              largest, holdup ? Math.abs(change[i]) / stages[i / BLOCK].holdup : 0 * change[i]);
    }
    return largest;
  }

  void save(DoubleBuffer to) {
    to.put(values);
    for (EquilibriumStage stage : stages) {
      stage.save(to);
    }
  }

  void restore(DoubleBuffer from) {
    from.get(values);
    for (EquilibriumStage stage : stages) {
      stage.restore(from);
    }
  }
}
