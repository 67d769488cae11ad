package io.optiloop.fmus.internal.running;

import java.util.Arrays;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;

/**
 * Single steps with an error estimate, which the caller may retry or cut short at an event: Dormand
 * and Prince (1980) until the equations prove stiff, then Rodas3 of Sandu et al. (1997).
 */
final class Stepper {
  /** The right-hand side; false if it cannot be computed there. */
  interface Rates {
    boolean at(double time, double[] state, double[] rates);
  }

  private static final double[] NODES = {0, 0.2, 0.3, 0.8, 8 / 9.0, 1, 1};
  private static final double[][] STAGES = {
    {},
    {0.2},
    {3 / 40.0, 9 / 40.0},
    {44 / 45.0, -56 / 15.0, 32 / 9.0},
    {19372 / 6561.0, -25360 / 2187.0, 64448 / 6561.0, -212 / 729.0},
    {9017 / 3168.0, -355 / 33.0, 46732 / 5247.0, 49 / 176.0, -5103 / 18656.0},
    {35 / 384.0, 0, 500 / 1113.0, 125 / 192.0, -2187 / 6784.0, 11 / 84.0}
  };
  private static final double[] ERROR = {
    71 / 57600.0, 0, -71 / 16695.0, 71 / 1920.0, -17253 / 339200.0, 22 / 525.0, -1 / 40.0
  };
  private static final double[][] STIFF_STAGES = {{}, {0}, {2, 0}, {2, 0, 1}, {2, 0, 1, 1}};
  private static final double[][] STIFF_COUPLING = {{}, {4}, {1, -1}, {1, -1, -8 / 3.0}};
  private static final double[] STIFF_DRIFT = {0.5, 1.5, 0, 0};
  private static final int STIFF_AFTER = 15;

  private final Rates rates;
  private final int n;
  private final double tolerance;
  private final double[] nominals;
  private final double[] from;
  private final double[] slope;
  private final double[] byTime;
  private final double[] work;
  private final double[][] stages;
  private double[][] jacobian = {};
  private double time;
  private boolean stiff;
  private double stiffness; // the step times the largest eigenvalue, as last estimated
  private int stiffSteps;
  private int easySteps;

  Stepper(Rates rates, double[] nominals, double tolerance) {
    this.rates = rates;
    this.nominals = nominals;
    this.tolerance = tolerance;
    n = nominals.length;
    from = new double[n];
    slope = new double[n];
    byTime = new double[n];
    work = new double[n];
    stages = new double[NODES.length][n];
  }

  /** Fixes the point that the next attempts start from; false if it has no rates. */
  boolean begin(double at, double[] state, double step) {
    time = at;
    System.arraycopy(state, 0, from, 0, n);
    easySteps = stiffness > 2.5 ? 0 : easySteps + 1;
    stiffSteps = stiffness > 2.5 ? stiffSteps + 1 : easySteps > 5 ? 0 : stiffSteps;
    stiff |= stiffSteps >= STIFF_AFTER;
    return rates.at(time, from, slope) && (!stiff || linearize(step));
  }

  /** Writes the state a step later, and returns its error: at most 1 if it is good enough. */
  double attempt(double step, double[] result) {
    if (!(stiff ? stepStiff(step, result) : stepExplicit(step, result))) {
      return Double.POSITIVE_INFINITY;
    }
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double size = Math.max(Math.abs(from[i]), Math.abs(result[i])) + 0.01 * nominals[i];
      double error = work[i] / (tolerance * size);
      sum += error * error;
    }
    return Double.isNaN(sum) ? Double.POSITIVE_INFINITY : Math.sqrt(sum / Math.max(n, 1));
  }

  /** The factor by which to change a step that had this error. */
  double growth(double error) {
    return Math.max(0.1, Math.min(5, 0.85 * Math.pow(error, stiff ? -1 / 3.0 : -0.2)));
  }

  private boolean stepExplicit(double step, double[] result) {
    System.arraycopy(slope, 0, stages[0], 0, n);
    for (int s = 1; s < NODES.length; s++) {
      System.arraycopy(result, 0, work, 0, n);
      System.arraycopy(from, 0, result, 0, n);
      addStages(STAGES[s], step, result);
      if (!rates.at(time + NODES[s] * step, result, stages[s])) {
        return false;
      }
    }
    double rise = 0;
    double run = 0;
    for (int i = 0; i < n; i++) {
      rise += Math.pow((stages[6][i] - stages[5][i]) / nominals[i], 2);
      run += Math.pow((result[i] - work[i]) / nominals[i], 2);
    }
    stiffness = run > 0 ? step * Math.sqrt(rise / run) : 0;
    Arrays.fill(work, 0);
    addStages(ERROR, step, work);
    return true;
  }

  private boolean stepStiff(double step, double[] result) {
    Array2DRowRealMatrix matrix = new Array2DRowRealMatrix(jacobian);
    for (int i = 0; i < n; i++) {
      matrix.addToEntry(i, i, -2 / step);
    }
    DecompositionSolver solver = new LUDecomposition(matrix, Double.MIN_NORMAL).getSolver();
    for (int s = 0; s < STIFF_DRIFT.length; s++) {
      System.arraycopy(from, 0, result, 0, n);
      addStages(STIFF_STAGES[s], 1, result);
      System.arraycopy(slope, 0, work, 0, n);
      if (!solver.isNonSingular() || (s > 1 && !rates.at(time + step, result, work))) {
        return false;
      }
      addStages(STIFF_COUPLING[s], 1 / step, work);
      for (int i = 0; i < n; i++) {
        work[i] = -work[i] - step * STIFF_DRIFT[s] * byTime[i];
      }
      stages[s] = solver.solve(new ArrayRealVector(work, false)).toArray();
    }
    System.arraycopy(from, 0, result, 0, n);
    addStages(STIFF_STAGES[4], 1, result);
    System.arraycopy(stages[3], 0, work, 0, n);
    return true;
  }

  private boolean linearize(double step) {
    jacobian = jacobian.length == n ? jacobian : new double[n][n];
    for (int j = 0; j < n; j++) {
      double kept = from[j];
      double change = 1e-8 * Math.max(Math.abs(kept), 1e-3 * nominals[j]);
      from[j] = kept + change;
      if (!rates.at(time, from, work)) {
        from[j] = kept - change;
        if (!rates.at(time, from, work)) {
          return false;
        }
      }
      for (int i = 0; i < n; i++) {
        jacobian[i][j] = (work[i] - slope[i]) / (from[j] - kept);
      }
      from[j] = kept;
    }
    double later = time + Math.max(1e-6 * step, 16 * Math.ulp(time));
    boolean known = rates.at(later, from, work);
    for (int i = 0; i < n; i++) {
      byTime[i] = known ? (work[i] - slope[i]) / (later - time) : 0;
    }
    return true;
  }

  private void addStages(double[] weights, double factor, double[] sum) {
    for (int s = 0; s < weights.length; s++) {
      for (int i = 0; i < n; i++) {
        sum[i] += factor * weights[s] * stages[s][i];
      }
    }
  }
}
