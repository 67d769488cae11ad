package io.optiloop.control.internal.solvers;

/**
 * Bounded nonlinear least squares by Gauss-Newton steps, damped as by Levenberg (1944) when they
 * fail. Allocates nothing. Scale x to about 1: no step is longer than 1 + max |x|.
 */
public final class GaussNewtonSolver {
  private static final int MAX_UPHILL = 5;
  private static final int FAILURES_BEFORE_UPHILL = 3;

  /** The share of the residuals by which a last step may miss its linear prediction. */
  private static final double LINEAR = 0.01;

  private final int n;
  private final double tolerance;
  private final int maxIterations;
  private final BoundedStep steps;
  private final double[] residuals;
  private final double[] jacobian;
  private final double[] trial;
  private final double[] trialResiduals;
  private double cost;
  private int iterations;

  public GaussNewtonSolver(int variables, int residuals, double tolerance, int maxIterations) {
    n = variables;
    this.tolerance = tolerance;
    this.maxIterations = maxIterations;
    steps = new BoundedStep(n);
    this.residuals = new double[residuals];
    jacobian = new double[residuals * n];
    trial = new double[n];
    trialResiduals = new double[residuals];
  }

  /**
   * Moves x to the best point found, until the step is under the tolerance. Nothing is evaluated
   * outside the bounds, and the last evaluation is at the returned point.
   */
  public Status solve(LeastSquaresProblem p, double[] x, double[] lower, double[] upper) {
    iterations = 0;
    for (int i = 0; i < n; i++) {
      x[i] = Vectors.clamp(x[i], lower[i], upper[i]);
    }
    cost = evaluate(p, x);
    double damping = 0;
    int failures = 0;
    boolean blocked = false;
    while (Double.isFinite(cost)) {
      boolean undamped = failures == FAILURES_BEFORE_UPHILL;
      double[] step = steps.find(residuals, jacobian, undamped ? 0 : damping, x, lower, upper);
      if (!Vectors.finite(step)) {
        return Status.STALLED;
      }
      double expected = steps.decrease();
      if (Vectors.largest(step, n) < tolerance || expected <= 1e-15 * cost) {
        return blocked ? Status.STALLED : Status.SOLVED;
      }
      if (iterations >= maxIterations) {
        return Status.ITERATION_LIMIT;
      }
      if (damping == 0 && isLinear(p, x, step, expected, lower, upper)) {
        iterations++;
        System.arraycopy(trial, 0, x, 0, n);
        cost = Vectors.dot(trialResiduals, trialResiduals) / 2;
        return Status.SOLVED;
      }
      double curvature = 2 * expected / Vectors.dot(step, 0, step, 0, n);
      System.arraycopy(x, 0, trial, 0, n);
      double reached = move(p, step, lower, upper);
      blocked = !Double.isFinite(reached);
      if (reached >= cost && undamped && expected > 1e-6 * cost) {
        reached = continueUphill(p, reached, lower, upper);
      }
      if (reached < cost) {
        double ratio = (cost - reached) / expected;
        damping = ratio > 0.5 ? damping / 5 : ratio < 0.1 ? damping + curvature / 2 : damping;
        damping = damping < 1e-3 * curvature ? 0 : damping;
        damping = undamped ? 0 : damping;
        cost = reached;
        System.arraycopy(trial, 0, x, 0, n);
      } else {
        damping = Math.max(4 * damping, damping + curvature);
        failures++;
        cost = evaluate(p, x);
      }
    }
    return Status.NOT_FINITE;
  }

  /** Half the sum of the squared residuals at the returned point. */
  public double cost() {
    return cost;
  }

  /** Steps tried in the last solve. */
  public int iterations() {
    return iterations;
  }

  /**
   * Whether a step does what the Jacobian foresaw, so nearly that another would be lost in the
   * residuals that are left.
   */
  private boolean isLinear(
      LeastSquaresProblem p,
      double[] x,
      double[] step,
      double expected,
      double[] lower,
      double[] upper) {
    for (int i = 0; i < n; i++) {
      trial[i] = Vectors.clamp(x[i] + step[i], lower[i], upper[i]);
    }
    // A step of the longest length may have been cut short.
    if (Vectors.largest(step, n) >= 1 || !p.residuals(trial, trialResiduals)) {
      return false;
    }
    double missed = 0;
    for (int row = 0; row < residuals.length; row++) {
      double miss =
          trialResiduals[row] - residuals[row] - Vectors.dot(jacobian, row * n, step, 0, n);
      missed += miss * miss / 2;
    }
    return missed <= LINEAR * LINEAR * Math.min(expected, cost - expected);
  }

  /**
   * Goes on from a point that is worse. Heavy residuals make a narrow curved valley, which a good
   * step leaves and the next ones regain; damping would creep along it.
   */
  private double continueUphill(
      LeastSquaresProblem p, double from, double[] lower, double[] upper) {
    double reached = from;
    double before = Double.POSITIVE_INFINITY;
    for (int i = 0; i < MAX_UPHILL && iterations < maxIterations; i++) {
      if (reached < cost || reached >= before) {
        break;
      }
      before = reached;
      reached = move(p, steps.find(residuals, jacobian, 0, trial, lower, upper), lower, upper);
    }
    return reached;
  }

  private double move(LeastSquaresProblem p, double[] step, double[] lower, double[] upper) {
    iterations++;
    for (int i = 0; i < n; i++) {
      trial[i] = Vectors.clamp(trial[i] + step[i], lower[i], upper[i]);
    }
    return evaluate(p, trial);
  }

  private double evaluate(LeastSquaresProblem p, double[] x) {
    boolean good =
        Vectors.finite(x)
            && p.evaluate(x, residuals, jacobian)
            && Vectors.finite(residuals)
            && Vectors.finite(jacobian);
    return good
        ? Vectors.dot(residuals, 0, residuals, 0, residuals.length) / 2
        : Double.POSITIVE_INFINITY;
  }
}
