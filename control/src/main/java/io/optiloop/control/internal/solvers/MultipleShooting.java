package io.optiloop.control.internal.solvers;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Sequential quadratic programming on a {@link StagewiseProgram}, with every stage's state as an
 * unknown. An iteration costs in proportion to the horizon. The plan is kept from one solve to the
 * next.
 */
public final class MultipleShooting {
  /** The cost of a unit of excess in a row. */
  private static final double PENALTY = 1e4;

  private static final double TOLERANCE = 1e-7;
  private static final double LEAST_DAMPING = 1e-7;
  private static final int MAX_TRIALS = 12;

  /** Curvature is taken anew after so many iterations, and shared by stages that lie this near. */
  private static final int CURVATURE_AGE = 4;

  private static final double NEAR = 0.02;

  /** The shares of the stages' negative curvature that are removed in turn, until all is convex. */
  private static final double[] MENDING = {0, 0.25, 0.5, 0.75, 1};

  /** The cost of the last x is slope'd + curvature'(d*d)/2, in its distance d from the target. */
  public record EndCost(double[] target, double[] slope, double[] curvature) {}

  /** A plan with its stages' values and Jacobians. */
  private record Iterate(double[][] points, double[][] values, double[][] jacobians) {}

  private final StagewiseProgram program;
  private final int horizon;
  private final int n;
  private final int m;
  private final ShootingStep step;

  /** By stage and value: its weight in the Lagrangian, and that of its error in the merit. */
  private final double[][] multipliers;

  private final double[][] weights;
  private final StageCurvature[] curvatures;
  private Iterate now;
  private Iterate trial;
  private double damping;
  private int iterations;

  public MultipleShooting(StagewiseProgram program, int horizon) {
    this.program = program;
    this.horizon = horizon;
    n = program.states();
    m = program.inputs();
    int count = 1 + n + program.rows();
    step = new ShootingStep(program, horizon, PENALTY);
    multipliers = new double[horizon][count];
    weights = new double[horizon][count];
    curvatures = new StageCurvature[horizon];
    now =
        new Iterate(
            new double[horizon + 1][n + m],
            new double[horizon][count],
            new double[horizon][count * (n + m)]);
    trial =
        new Iterate(
            new double[horizon + 1][n + m],
            new double[horizon][count],
            new double[horizon][count * (n + m)]);
  }

  /** The z of a stage, which may be changed before a solve; after the last stage, the last x. */
  public double[] point(int stage) {
    return now.points[stage];
  }

  /**
   * Makes the states follow from the first and the inputs; where the model fails, they stand still.
   */
  public void simulate(double[] first) {
    System.arraycopy(first, 0, now.points[0], 0, n);
    for (int k = 0; k < horizon; k++) {
      boolean known = evaluate(now, k);
      System.arraycopy(
          known ? now.values[k] : now.points[k], known ? 1 : 0, now.points[k + 1], 0, n);
    }
  }

  /** Moves the plan one stage on. The last stage begins at the old end, with the old inputs. */
  public void shift() {
    System.arraycopy(now.points[horizon - 1], n, now.points[horizon], n, m);
    for (int k = 0; k < horizon; k++) {
      System.arraycopy(now.points[k + 1], 0, now.points[k], 0, n + m);
      multipliers[k] = multipliers[Math.min(k + 1, horizon - 1)].clone();
    }
  }

  public int iterations() {
    return iterations;
  }

  /** The stages' costs, without those of the moves and the end. */
  public double cost() {
    return Arrays.stream(now.values).mapToDouble(values -> values[0]).sum();
  }

  /** The largest excess of a row. */
  public double excess() {
    return Arrays.stream(now.values)
        .flatMapToDouble(values -> Arrays.stream(values, 1 + n, values.length))
        .reduce(0, Math::max);
  }

  /** The largest gap between a stage's next x and that of the next stage. */
  public double defect() {
    return IntStream.range(0, horizon * n)
        .mapToDouble(k -> Math.abs(now.values[k / n][1 + k % n] - now.points[k / n + 1][k % n]))
        .reduce(0, Math::max);
  }

  /** Improves the plan, from a first x and the inputs that were in force before it. */
  public Status solve(double[] first, double[] previous, EndCost end, int maxIterations) {
    iterations = 0;
    damping = LEAST_DAMPING;
    System.arraycopy(first, 0, now.points[0], 0, n);
    keepMoveLimits(previous);
    Arrays.stream(weights).forEach(each -> Arrays.fill(each, 0));
    if (!evaluate(now)) {
      return Status.NOT_FINITE;
    }
    for (int failures = 0; iterations < maxIterations; iterations++) {
      if (iterations < 2 || iterations % CURVATURE_AGE == 0) {
        takeCurvatures();
      }
      step.linearize(now.points, now.values, now.jacobians, previous, end);
      double length = findStep() ? search(previous, end) : 0;
      if (Double.isNaN(length)) {
        iterations++;
        return Status.SOLVED;
      }
      failures = length == 0 ? failures + 1 : 0;
      if (failures > 2) {
        return Status.STALLED;
      }
      damping =
          length == 1
              ? Math.max(LEAST_DAMPING, damping / 4)
              : Math.max(1e-3, damping * 4) / Math.max(0.05, length);
    }
    return Status.ITERATION_LIMIT;
  }

  /** From here on the steps keep them. */
  private void keepMoveLimits(double[] previous) {
    for (int k = 0; k < horizon; k++) {
      for (int j = 0; j < m; j++) {
        double before = k == 0 ? previous[j] : now.points[k - 1][n + j];
        double inside = Vectors.clamp(now.points[k][n + j], program.lower(j), program.upper(j));
        now.points[k][n + j] =
            Vectors.clamp(inside, before - program.maxMove(j), before + program.maxMove(j));
      }
    }
  }

  private boolean evaluate(Iterate plan) {
    return IntStream.range(0, horizon).allMatch(k -> evaluate(plan, k));
  }

  private boolean evaluate(Iterate plan, int k) {
    return program.evaluate(k, plan.points[k], plan.values[k], plan.jacobians[k])
        && Vectors.finite(plan.values[k])
        && Vectors.finite(plan.jacobians[k]);
  }

  /** Most of a plan stays near its resting point, where one Hessian serves. */
  private void takeCurvatures() {
    for (int k = 0, taken = -1; k < horizon; k++) {
      multipliers[k][0] = 1;
      if (taken < 0
          || !near(now.points[k], now.points[taken], n + m, 1)
          || !near(multipliers[k], multipliers[taken], multipliers[k].length, 0)
          || !near(now.jacobians[k], now.jacobians[taken], n + m, 0)) {
        taken = k;
        curvatures[k] =
            StageCurvature.of(program, k, now.points[k], multipliers[k], now.jacobians[k]);
      }
      curvatures[k] = curvatures[taken];
    }
  }

  private static boolean near(double[] a, double[] b, int length, double size) {
    double allowed = NEAR * (size > 0 ? size : 2 * Vectors.largest(a, length));
    return IntStream.range(0, length).allMatch(i -> Math.abs(a[i] - b[i]) <= allowed);
  }

  private boolean findStep() {
    for (double share : MENDING) {
      step.setCurvatures(curvatures, share, damping);
      if (step.solver.convex()) {
        return step.solver.solve() == Status.SOLVED;
      }
    }
    return false;
  }

  /** Returns the share of the step that was taken, or NaN if that step was the last one needed. */
  private double search(double[] previous, EndCost end) {
    double promised = -step.costChange();
    for (int k = 0; k < horizon; k++) {
      for (int r = 1; r < weights[k].length; r++) {
        double needed = 1.5 * Math.abs(step.multiplier(k, r));
        weights[k][r] =
            Math.min(
                r > n ? PENALTY : Double.MAX_VALUE, Math.max(needed, (weights[k][r] + needed) / 2));
        promised +=
            weights[k][r] * (error(now, k, r) - (r > n ? Math.max(0, step.predicted(k, r)) : 0));
      }
    }
    double start = merit(now, previous, end);
    boolean last = promised <= TOLERANCE * horizon;
    double length = 1;
    for (int trials = 0; trials < MAX_TRIALS; trials++, length *= 0.4) {
      for (int k = 0; k <= horizon; k++) {
        for (int a = 0; a < n + m; a++) {
          double moved = now.points[k][a] + length * step.change(k, a);
          trial.points[k][a] =
              a < n ? moved : Vectors.clamp(moved, program.lower(a - n), program.upper(a - n));
        }
      }
      if (evaluate(trial)
          && merit(trial, previous, end)
              <= start + (last ? TOLERANCE * horizon : -1e-4 * length * promised)) {
        accept(length);
        return last ? Double.NaN : length;
      }
      if (last) {
        return Double.NaN;
      }
    }
    return 0;
  }

  private void accept(double length) {
    Iterate old = now;
    now = trial;
    trial = old;
    for (int k = 0; k < horizon; k++) {
      for (int r = 1; r < multipliers[k].length; r++) {
        multipliers[k][r] += length * (step.multiplier(k, r) - multipliers[k][r]);
      }
    }
  }

  private double error(Iterate plan, int k, int value) {
    return value > n
        ? Math.max(0, plan.values[k][value])
        : Math.abs(plan.values[k][value] - plan.points[k + 1][value - 1]);
  }

  private double merit(Iterate plan, double[] previous, EndCost end) {
    double merit = 0;
    for (int k = 0; k < horizon; k++) {
      merit += plan.values[k][0];
      for (int r = 1; r < weights[k].length; r++) {
        merit += weights[k][r] * error(plan, k, r);
      }
      for (int j = 0; j < m; j++) {
        double move = plan.points[k][n + j] - (k == 0 ? previous[j] : plan.points[k - 1][n + j]);
        merit += program.moveWeight(k, j) * move * move;
      }
    }
    for (int i = 0; i < n; i++) {
      double distance = plan.points[horizon][i] - end.target[i];
      merit += (end.slope[i] + end.curvature[i] * distance / 2) * distance;
    }
    return merit;
  }
}
