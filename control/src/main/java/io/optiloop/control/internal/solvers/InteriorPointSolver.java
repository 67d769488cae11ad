package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * Solves a {@link StagewiseQp} by Mehrotra's predictor and corrector, each a Riccati recursion .
 * The rows' excesses are eliminated with their slacks.
 */
public final class InteriorPointSolver {
  private static final int MAX_ITERATIONS = 60;
  private static final double GAP = 1e-11;

  /** A factorization that fails under this gap has only met the limits of rounding. */
  private static final double ROUGH_GAP = 1e-6;

  private static final double TO_BOUNDARY = 0.995;

  private final StagewiseQp qp;
  private final RiccatiRecursion riccati;
  private final int horizon;
  private final int n;
  private final int size;
  private final int count;
  private final double[][] points;
  private final double[][] costates;

  /** By stage and row: Gz + h - excess + slack = 0, and the multipliers of the last two. */
  private final double[] slacks;

  private final double[] excesses;
  private final double[] multipliers;
  private final double[] reserves;
  private final double[] residuals;
  private final double[] weights;

  /** What each product should gain, and then the steps. */
  private final double[] slackGoals;

  private final double[] excessGoals;
  private final double[] slackSteps;
  private final double[] excessSteps;
  private final double[] multiplierSteps;

  public InteriorPointSolver(StagewiseQp qp) {
    this.qp = qp;
    riccati = new RiccatiRecursion(qp);
    horizon = qp.stages.length;
    n = qp.states;
    size = n + qp.inputs;
    count = qp.penalties.length;
    points = new double[horizon + 1][size];
    costates = new double[horizon][n];
    slacks = new double[horizon * count];
    excesses = slacks.clone();
    multipliers = slacks.clone();
    reserves = slacks.clone();
    residuals = slacks.clone();
    weights = slacks.clone();
    slackGoals = slacks.clone();
    excessGoals = slacks.clone();
    slackSteps = slacks.clone();
    excessSteps = slacks.clone();
    multiplierSteps = slacks.clone();
  }

  /** The z of a stage; after the last stage, the last x. Not a copy. */
  public double[] solution(int stage) {
    return points[stage];
  }

  /** The multipliers of a stage's next x. Not a copy. */
  public double[] costates(int stage) {
    return costates[stage];
  }

  public double multiplier(int stage, int row) {
    return multipliers[stage * count + row];
  }

  /** Whether the program is convex where the dynamics hold. */
  public boolean convex() {
    Arrays.setAll(riccati.hessians, k -> qp.stages[k].hessian.clone());
    return riccati.factor();
  }

  public Status solve() {
    begin();
    double infeasible = 1;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      double gap = gap(0);
      if (!Double.isFinite(gap)) {
        return Status.NOT_FINITE;
      }
      if (Math.max(gap, infeasible) < GAP) {
        return Status.SOLVED;
      }
      if (!factor()) {
        return Math.max(gap, infeasible) < ROUGH_GAP ? Status.SOLVED : Status.STALLED;
      }
      aim(0, false);
      double predicted = gap(Math.min(1, findStep()));
      aim(gap > 0 ? Math.max(GAP / 10, gap * Math.pow(predicted / gap, 3)) : 0, true);
      double length = Math.min(1, TO_BOUNDARY * findStep());
      take(length);
      infeasible *= 1 - length;
    }
    return Math.max(gap(0), infeasible) < ROUGH_GAP ? Status.SOLVED : Status.ITERATION_LIMIT;
  }

  private boolean soft(int index) {
    return qp.penalties[index % count] < Double.POSITIVE_INFINITY;
  }

  /** On the central path of each row alone, so that one far from its limit has no say. */
  private void begin() {
    Arrays.stream(points).forEach(point -> Arrays.fill(point, 0));
    Arrays.stream(costates).forEach(costate -> Arrays.fill(costate, 0));
    for (int i = 0; i < slacks.length; i++) {
      double penalty = qp.penalties[i % count];
      slacks[i] = Math.max(0.1, -qp.stages[i / count].excesses[i % count]);
      multipliers[i] = Math.min(1 / slacks[i], penalty / 2);
      reserves[i] = soft(i) ? penalty - multipliers[i] : 1;
      excesses[i] = soft(i) ? 1 / reserves[i] : 0;
    }
  }

  /** The mean complementarity after a share of the step. */
  private double gap(double length) {
    double sum = 0;
    for (int i = 0; i < slacks.length; i++) {
      sum +=
          length == 0
              ? slacks[i] * multipliers[i] + excesses[i] * reserves[i]
              : (slacks[i] + length * slackSteps[i])
                      * (multipliers[i] + length * multiplierSteps[i])
                  + (excesses[i] + length * excessSteps[i])
                      * (reserves[i] - length * multiplierSteps[i]);
    }
    return sum / Math.max(1, slacks.length);
  }

  private boolean factor() {
    for (int k = 0; k < horizon; k++) {
      StagewiseQp.Stage stage = qp.stages[k];
      System.arraycopy(stage.hessian, 0, riccati.hessians[k], 0, size * size);
      for (int r = 0, i = k * count; r < count; r++, i++) {
        residuals[i] =
            Vectors.dot(stage.rows, r * size, points[k], 0, size)
                + stage.excesses[r]
                - excesses[i]
                + slacks[i];
        weights[i] = 1 / (slacks[i] / multipliers[i] + excesses[i] / reserves[i]);
        for (int a = 0; a < size; a++) {
          Vectors.add(
              weights[i] * stage.rows[r * size + a],
              stage.rows,
              r * size,
              riccati.hessians[k],
              a * size,
              a + 1);
        }
      }
      for (int i = 0; i < n; i++) {
        riccati.drifts[k][i] =
            Vectors.dot(stage.dynamics, i * size, points[k], 0, size)
                + stage.drift[i]
                - points[k + 1][i];
      }
    }
    for (int i = 0; i < n; i++) {
      riccati.endGradient[i] = qp.endGradient[i] + qp.endCurvature[i] * points[horizon][i];
    }
    return riccati.factor();
  }

  /** The corrector allows for the products of the predictor's steps. */
  private void aim(double target, boolean corrects) {
    for (int i = 0; i < slacks.length; i++) {
      slackGoals[i] =
          target - slacks[i] * multipliers[i] - (corrects ? slackSteps[i] * multiplierSteps[i] : 0);
      excessGoals[i] =
          soft(i)
              ? target
                  - excesses[i] * reserves[i]
                  + (corrects ? excessSteps[i] * multiplierSteps[i] : 0)
              : 0;
    }
  }

  /** Returns the longest step that keeps all that is positive so. */
  private double findStep() {
    for (int k = 0; k < horizon; k++) {
      StagewiseQp.Stage stage = qp.stages[k];
      for (int a = 0; a < size; a++) {
        riccati.gradients[k][a] =
            stage.gradient[a] + Vectors.dot(stage.hessian, a * size, points[k], 0, size);
      }
      for (int r = 0, i = k * count; r < count; r++, i++) {
        multiplierSteps[i] =
            weights[i]
                * (residuals[i] + slackGoals[i] / multipliers[i] - excessGoals[i] / reserves[i]);
        Vectors.add(
            multipliers[i] + multiplierSteps[i],
            stage.rows,
            r * size,
            riccati.gradients[k],
            0,
            size);
      }
    }
    riccati.solve();
    double fastest = 0;
    for (int k = 0; k < horizon; k++) {
      for (int r = 0, i = k * count; r < count; r++, i++) {
        double step =
            multiplierSteps[i]
                + weights[i] * Vectors.dot(qp.stages[k].rows, r * size, riccati.steps[k], 0, size);
        multiplierSteps[i] = step;
        slackSteps[i] = (slackGoals[i] - slacks[i] * step) / multipliers[i];
        excessSteps[i] = (excessGoals[i] + excesses[i] * step) / reserves[i];
        fastest = Math.max(fastest, Math.max(-step / multipliers[i], -slackSteps[i] / slacks[i]));
        if (excesses[i] > 0) {
          fastest = Math.max(fastest, Math.max(step / reserves[i], -excessSteps[i] / excesses[i]));
        }
      }
    }
    return 1 / fastest;
  }

  private void take(double length) {
    for (int k = 0; k <= horizon; k++) {
      Vectors.add(length, riccati.steps[k], 0, points[k], 0, size);
    }
    for (int k = 0; k < horizon; k++) {
      for (int i = 0; i < n; i++) {
        costates[k][i] += length * (riccati.costates[k][i] - costates[k][i]);
      }
    }
    for (int i = 0; i < slacks.length; i++) {
      slacks[i] += length * slackSteps[i];
      excesses[i] += length * excessSteps[i];
      multipliers[i] += length * multiplierSteps[i];
      reserves[i] -= soft(i) ? length * multiplierSteps[i] : 0;
    }
  }
}
