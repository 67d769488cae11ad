package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * Sequential quadratic programming with elastic constraints, a quasi-Newton Hessian that is kept
 * between solves, and a line search on the exact l1 merit function with a second-order correction
 * (Nocedal and Wright 2006, chapter 18). Allocates nothing; results are its own arrays.
 */
public final class SqpSolver {
  private static final double SUFFICIENT = 1e-4;
  private static final double ROUNDING = 1e-14;
  private static final int MAX_TRIALS = 25;
  private static final double NEGLIGIBLE = 1e-3;

  /**
   * When to stop, and how hard to hold the constraints.
   *
   * @param tolerance on the step, relative to 1 + |x|, and on the violation of a constraint
   * @param maxIterations the most steps in one solve
   * @param penalty the most cost that is paid to mend a unit of violation
   */
  public record Settings(double tolerance, int maxIterations, double penalty) {
    public Settings {
      if (!(tolerance > 0 && maxIterations > 0 && penalty > 0 && Double.isFinite(penalty))) {
        throw new IllegalArgumentException("the settings of a solver must be positive and finite");
      }
    }
  }

  private final int n;
  private final int equalities;
  private final int m;
  private final Settings settings;
  private final QuadraticProgram model;
  private final ActiveSetSolver modelSolver;
  private final DampedBfgs hessian;
  private final double[] values;
  private final double[] jacobian;
  private final double[] trial;
  private final double[] trialValues;
  private final double[] trialJacobian;
  private final double[] step;
  private final double[] change;
  private final double[] predicted; // the linearized values after the step
  private final double[] multipliers;
  private final double[] weights;
  private boolean elastic;
  private double stepSize;
  private double decrease;
  private double noise;
  private double lastCost = Double.NaN;
  private double lastStepSize;
  private int iterations;
  private int evaluations;

  public SqpSolver(int variables, int equalities, int inequalities, Settings settings) {
    n = variables;
    m = equalities + inequalities;
    this.equalities = equalities;
    this.settings = settings;
    model = new QuadraticProgram(n, m);
    modelSolver = new ActiveSetSolver(n, m);
    hessian = new DampedBfgs(n, model.hessian);
    values = new double[m + 1];
    jacobian = new double[(m + 1) * n];
    trial = new double[n];
    trialValues = new double[m + 1];
    trialJacobian = new double[(m + 1) * n];
    step = new double[n];
    change = new double[n];
    predicted = new double[m + 1];
    multipliers = new double[m];
    weights = new double[m];
  }

  /**
   * Moves x to the best point found, which is the least violating one when the status is
   * INFEASIBLE. Nothing is evaluated outside the bounds. Reaching the noise of the functions counts
   * as SOLVED.
   */
  public Status solve(NonlinearProgram p, double[] x, double[] lower, double[] upper) {
    iterations = 0;
    evaluations = 0;
    Arrays.fill(weights, 0);
    Arrays.fill(step, 0);
    if (!tryStep(p, x, step, 0, lower, upper)) {
      Arrays.fill(values, Double.NaN);
      return Status.NOT_FINITE;
    }
    accept(x);
    if (hessian.isEmpty()) {
      restartHessian(x);
    }
    Status status = iterate(p, x, lower, upper);
    lastCost = status == Status.SOLVED ? values[0] : Double.NaN;
    lastStepSize = stepSize;
    if (status == Status.STALLED) {
      reset();
    }
    return status;
  }

  /** The cost and the constraints at the returned point. */
  public double[] values() {
    return values;
  }

  /** One for each constraint, in the Lagrangian cost + multipliers' constraints. */
  public double[] multipliers() {
    return multipliers;
  }

  /** The largest violation of a constraint at the returned point. */
  public double violation() {
    double largest = 0;
    for (int i = 0; i < m; i++) {
      largest = Math.max(largest, violation(values, i));
    }
    return largest;
  }

  public int iterations() {
    return iterations;
  }

  public int evaluations() {
    return evaluations;
  }

  /** Forgets the Hessian and the active set. */
  public void reset() {
    hessian.clear();
    modelSolver.reset();
    elastic = false;
    lastCost = Double.NaN;
  }

  /** Copies a symmetric estimate of the Hessian; one that is not positive definite is dropped. */
  public void setHessian(double[] h) {
    hessian.set(h);
  }

  private Status iterate(NonlinearProgram p, double[] x, double[] lower, double[] upper) {
    int idle = 0;
    double lastWhole = 0;
    double way = 0;
    while (true) {
      if (!findStep(x, lower, upper)) {
        return Status.STALLED;
      }
      boolean repeat = iterations == 0 && values[0] == lastCost && stepSize <= 1.01 * lastStepSize;
      boolean met = elastic || violation() <= settings.tolerance;
      if (met && (repeat || (stepSize <= settings.tolerance && isStationary()))) {
        return outcome();
      }
      if (p.extrapolates() && isLast(lastWhole, way)) {
        extrapolate(x, lower, upper);
        return Status.SOLVED;
      }
      if (iterations == settings.maxIterations) {
        return Status.ITERATION_LIMIT;
      }
      iterations++;
      double before = merit(values);
      int tried = evaluations;
      boolean found = search(p, x, lower, upper);
      lastWhole = found && evaluations == tried + 1 ? stepSize : 0;
      way += lastWhole;
      if (found) {
        learn(x);
        accept(x);
        idle = before - merit(values) <= 10 * ROUNDING * Math.abs(before) ? idle + 1 : 0;
        if (idle >= 3 && met) {
          return outcome();
        }
      } else if (isAtNoiseFloor(before)) {
        return outcome();
      } else if (hessian.isGuess()) {
        return elastic ? Status.INFEASIBLE : Status.STALLED;
      } else {
        restartHessian(x);
      }
    }
  }

  /**
   * Whether the next step would be lost in the tolerance or in the way so far, if it shrank as this
   * one has.
   */
  private boolean isLast(double before, double way) {
    return !elastic
        && stepSize * stepSize
            <= Math.min(
                settings.tolerance, before * Math.max(settings.tolerance, NEGLIGIBLE * way));
  }

  private void extrapolate(double[] x, double[] lower, double[] upper) {
    for (int i = 0; i < n; i++) {
      x[i] = Vectors.clamp(x[i] + step[i], lower[i], upper[i]);
    }
    values[0] += Vectors.dot(jacobian, step, n);
    System.arraycopy(predicted, 1, values, 1, m);
  }

  private Status outcome() {
    return elastic && violation() > settings.tolerance ? Status.INFEASIBLE : Status.SOLVED;
  }

  /** Tells a short step near a solution from one that too large a Hessian has caused. */
  private boolean isStationary() {
    double scale = 1 + Vectors.largest(jacobian, elastic ? jacobian.length : n);
    double allowed = Math.sqrt(settings.tolerance) * scale * (elastic ? settings.penalty : 1);
    return hessian.largestChange(step) <= allowed;
  }

  private boolean isAtNoiseFloor(double merit) {
    double root = Math.sqrt(settings.tolerance);
    if (stepSize <= root && isStationary()) {
      return true;
    }
    double slight = (hessian.isGuess() ? 1e-6 : 1e-10) * Math.abs(merit);
    boolean met = elastic || violation() <= root;
    return met && decrease <= Math.max(slight, Math.min(10 * noise, 1e-4 * (1 + Math.abs(merit))));
  }

  private void restartHessian(double[] x) {
    // Without a curvature, aim the first step at a fraction of the size of x.
    double reach = 0.3 * Math.max(1, Vectors.largest(x, n));
    hessian.restart(Math.max(1e-6, Vectors.largest(jacobian, n) / reach));
  }

  private boolean findStep(double[] x, double[] lower, double[] upper) {
    System.arraycopy(jacobian, 0, model.gradient, 0, n);
    System.arraycopy(jacobian, n, model.rows, 0, m * n);
    for (int i = 0; i < n; i++) {
      model.lower[i] = lower[i] - x[i];
      model.upper[i] = upper[i] - x[i];
    }
    boolean wasElastic = elastic;
    boolean solved = solveModel(values);
    elastic = solved && isElastic();
    // A Hessian learnt under the penalty is far too large once the constraints can be met.
    if (!solved || (wasElastic && !elastic)) {
      hessian.clear();
      restartHessian(x);
      Arrays.fill(weights, 0);
      if (!solveModel(values)) {
        return false;
      }
      elastic = isElastic();
    }
    System.arraycopy(modelSolver.solution(), 0, step, 0, n);
    System.arraycopy(modelSolver.multipliers(), 0, multipliers, 0, m);
    stepSize = 0;
    for (int i = 0; i < n; i++) {
      stepSize = Math.max(stepSize, Math.abs(step[i]) / (1 + Math.abs(x[i])));
    }
    decrease = -Vectors.dot(jacobian, 0, step, 0, n);
    for (int i = 0; i < m; i++) {
      double needed = 1.5 * Math.abs(multipliers[i]);
      weights[i] = Math.min(settings.penalty, Math.max(needed, (weights[i] + needed) / 2));
      predicted[i + 1] = values[i + 1] + Vectors.dot(jacobian, (i + 1) * n, step, 0, n);
      decrease += weights[i] * (violation(values, i) - violation(predicted, i));
    }
    return true;
  }

  private boolean isElastic() {
    return Vectors.largest(modelSolver.multipliers(), m) >= settings.penalty;
  }

  private boolean solveModel(double[] constants) {
    for (int i = 0; i < m; i++) {
      model.rowUpper[i] = -constants[i + 1];
      model.rowLower[i] = i < equalities ? -constants[i + 1] : Double.NEGATIVE_INFINITY;
    }
    return modelSolver.solve(model, settings.penalty) == Status.SOLVED;
  }

  /** Leaves an acceptable point in the trial arrays, or returns false. */
  private boolean search(NonlinearProgram p, double[] x, double[] lower, double[] upper) {
    double start = merit(values);
    double allowed = start + ROUNDING * Math.abs(start);
    double length = Math.min(1, 10 / stepSize);
    noise = 0;
    for (int trials = 0; trials < MAX_TRIALS; trials++) {
      double goal = allowed - SUFFICIENT * length * Math.max(decrease, 0);
      double shrink = 0.3;
      if (tryStep(p, x, step, length, lower, upper)) {
        double merit = merit(trialValues);
        if (merit <= goal || (length == 1 && correct(p, x, goal, lower, upper))) {
          return true;
        }
        if (decrease <= 1e-11 * Math.abs(start) && stepSize <= Math.sqrt(settings.tolerance)) {
          return false;
        }
        double excess = merit - start + length * decrease;
        noise = length * stepSize <= 1e-5 ? excess : 0;
        shrink = excess > 0 ? Vectors.clamp(0.5 * length * decrease / excess, 0.1, 0.6) : shrink;
      }
      length *= shrink;
      if (length < 0.01 && length * stepSize < Math.min(1e-6, settings.tolerance)) {
        return false;
      }
    }
    return false;
  }

  /** Tries the second-order correction, where the multipliers say that it would be accepted. */
  private boolean correct(
      NonlinearProgram p, double[] x, double goal, double[] lower, double[] upper) {
    double expected = trialValues[0];
    for (int i = 0; i < m; i++) {
      double bend = trialValues[i + 1] - predicted[i + 1];
      expected += multipliers[i] * bend + weights[i] * violation(predicted, i);
      predicted[i + 1] = values[i + 1] + bend;
    }
    if (expected > goal || !solveModel(predicted)) {
      return false;
    }
    double[] corrected = modelSolver.solution();
    for (int i = 0; i < n; i++) {
      if (Math.abs(corrected[i] - step[i]) > stepSize * (1 + Math.abs(x[i]))) {
        return false;
      }
    }
    return tryStep(p, x, corrected, 1, lower, upper) && merit(trialValues) <= goal;
  }

  private boolean tryStep(
      NonlinearProgram p, double[] x, double[] way, double length, double[] lower, double[] upper) {
    for (int i = 0; i < n; i++) {
      trial[i] = Vectors.clamp(x[i] + length * way[i], lower[i], upper[i]);
    }
    evaluations++;
    return Vectors.finite(trial)
        && p.evaluate(trial, trialValues, trialJacobian)
        && Vectors.finite(trialValues)
        && Vectors.finite(trialJacobian);
  }

  private void learn(double[] x) {
    for (int i = 0; i < n; i++) {
      step[i] = trial[i] - x[i];
      change[i] = trialJacobian[i] - jacobian[i];
    }
    for (int i = 0; i < m; i++) {
      Vectors.add(multipliers[i], trialJacobian, (i + 1) * n, change, 0, n);
      Vectors.add(-multipliers[i], jacobian, (i + 1) * n, change, 0, n);
    }
    hessian.update(step, change);
  }

  private void accept(double[] x) {
    System.arraycopy(trial, 0, x, 0, n);
    System.arraycopy(trialValues, 0, values, 0, values.length);
    System.arraycopy(trialJacobian, 0, jacobian, 0, jacobian.length);
  }

  private double merit(double[] at) {
    double merit = at[0];
    for (int i = 0; i < m; i++) {
      merit += weights[i] * violation(at, i);
    }
    return merit;
  }

  private double violation(double[] at, int constraint) {
    double value = at[constraint + 1];
    return constraint < equalities ? Math.abs(value) : Math.max(value, 0);
  }
}
