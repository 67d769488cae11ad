package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.solvers.MultipleShooting;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.solvers.Status;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The best steady state of a plan's last stage, which gives the plan its end cost. That cost prices
 * each state by its multiplier at rest (Faulwasser and Zanon 2021), so a plan that begins there
 * stays there, and what is left in a store is worth what it would cost to fill.
 */
final class RestingPoint {
  private static final SqpSolver.Settings SOLVER = new SqpSolver.Settings(1e-7, 50, 1e4);

  /** The limits give way long before the balances do. */
  private static final double BALANCE_WEIGHT = 100;

  /** A pull to the present state, which vanishes at rest. It decides what the cost hardly does. */
  private static final double PULL = 0.1;

  /**
   * A store is held to its target this much more firmly, since cheap hours fill it below its price.
   */
  private static final double STORE = 200;

  private final EconomicStages stages;
  private final int horizon;
  private final int n;
  private final int size;
  private final double[] values;
  private final double[] jacobian;
  private final double[] point;
  private final double[] start;

  /** The states that have to rest: all but totals and clocks, which act on nothing. */
  private final int[] balanced;

  /** Those of them that only a limit looks at. */
  private final int[] stores;

  private final SqpSolver solver;

  /** The stages must not yet be corrected, so that they show what acts on what. */
  RestingPoint(EconomicStages stages, int horizon, double[] first) {
    this.stages = stages;
    this.horizon = horizon;
    n = stages.states();
    size = first.length;
    values = new double[1 + n + stages.rows()];
    jacobian = new double[values.length * size];
    point = first.clone();
    start = first.clone();
    stages.evaluate(horizon, Points.of(size, a -> a < n ? point[a] + 0.01 : 0.5), values, jacobian);
    balanced = IntStream.range(0, n).filter(i -> acts(i, values.length)).toArray();
    stores = Arrays.stream(balanced).filter(i -> !acts(i, 1 + n)).toArray();
    solver = new SqpSolver(size, balanced.length, stages.endRows(), SOLVER);
  }

  /**
   * For a plan that begins at this x. Where there is no rest to be found, the end costs nothing.
   */
  MultipleShooting.EndCost endCost(double[] now, MultipleShooting plan) {
    double[] present = now.clone();
    // A store may rest at any level. It is to end where it is, less what it has gained on average.
    for (int i : stores) {
      present[i] +=
          start[i] - IntStream.range(0, horizon).mapToDouble(k -> plan.point(k)[i]).sum() / horizon;
    }
    double[] z = point.clone();
    Status status =
        solver.solve(
            (at, rows, slopes) -> evaluate(at, present, rows, slopes),
            z,
            Points.of(size, a -> a < n ? Double.NEGATIVE_INFINITY : stages.lower(a - n)),
            Points.of(size, a -> a < n ? Double.POSITIVE_INFINITY : stages.upper(a - n)));
    double[] slope = new double[n];
    double[] curvature = new double[n];
    boolean rests =
        status != Status.NOT_FINITE
            && Arrays.stream(solver.values(), 1, 1 + balanced.length)
                .allMatch(defect -> Math.abs(defect) < 1e-2);
    System.arraycopy(rests ? z : present, 0, point, 0, rests ? size : n);
    for (int k = 0; k < balanced.length && rests; k++) {
      // Under limits that cannot be met, the multipliers are the penalty's.
      slope[balanced[k]] =
          status == Status.INFEASIBLE ? 0 : BALANCE_WEIGHT * solver.multipliers()[k];
      // Ending a whole reach away costs half a span for each sample of the horizon.
      curvature[balanced[k]] = horizon * firmness(balanced[k]);
    }
    return new MultipleShooting.EndCost(Arrays.copyOf(point, n), slope, curvature);
  }

  /** Whether a state acts on any of a stage's first values, beyond lasting to the next stage. */
  private boolean acts(int state, int count) {
    return IntStream.range(0, count)
        .anyMatch(r -> Math.abs(jacobian[r * size + state] - (r == 1 + state ? 1 : 0)) > 1e-12);
  }

  private double firmness(int state) {
    return Arrays.binarySearch(stores, state) >= 0 ? STORE : 1;
  }

  private boolean evaluate(double[] z, double[] present, double[] rows, double[] slopes) {
    if (!stages.evaluate(horizon, z, values, jacobian)) {
      return false;
    }
    rows[0] = values[0];
    System.arraycopy(jacobian, 0, slopes, 0, size);
    for (int i = 0; i < n; i++) {
      double pull = PULL * firmness(i);
      rows[0] += pull * Math.pow(z[i] - present[i], 2) / 2;
      slopes[i] += pull * (z[i] - present[i]);
    }
    for (int k = 0; k < balanced.length; k++) {
      int i = balanced[k];
      rows[1 + k] = BALANCE_WEIGHT * (values[1 + i] - z[i]);
      for (int a = 0; a < size; a++) {
        slopes[(1 + k) * size + a] =
            BALANCE_WEIGHT * (jacobian[(1 + i) * size + a] - (a == i ? 1 : 0));
      }
    }
    System.arraycopy(values, 1 + n, rows, 1 + balanced.length, stages.endRows());
    System.arraycopy(
        jacobian, (1 + n) * size, slopes, (1 + balanced.length) * size, stages.endRows() * size);
    return true;
  }
}
