package io.optiloop.models.internal.language.code;

import io.optiloop.models.internal.ode.ShiftedJacobian;
import io.optiloop.models.internal.ode.Sparsity;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Solves r(y, p) = 0 for y by Newton's method, damped by the natural monotonicity test (Deuflhard,
 * 2004), which the scale of the equations does not affect. The slopes of the solution follow from
 * the implicit function theorem. Nothing is remembered between calls, and no call allocates.
 */
public final class NewtonSolver implements Subroutine {
  /**
   * A system of equations, which threads may share.
   *
   * @param residuals its free arguments are the unknowns y, and then p
   * @param nominals the typical size of each unknown
   * @param lower with {@code upper}, bounds within which a root is looked for first
   */
  public record Problem(Program residuals, double[] nominals, double[] lower, double[] upper) {}

  private static final int MAX_ITERATIONS = 100;
  private static final double LEAST_DAMPING = 1e-10;
  private static final double CONVERGED = 1e-10;
  private static final double ROUNDING = 1e-8;
  // Moves away from a guess at which the equations are singular or undefined, as they often are at
  // the default of zero.
  private static final double[] SHIFTS = {0, 0.1, -0.1, 1e-4, 10, -10, 1000};

  private final Evaluator evaluator;
  private final Sparsity sparsity;
  private final ShiftedJacobian matrix;
  private final Problem problem;
  private final double[] nominals;
  private final boolean bounded;
  private final int n;
  private final int m;
  private final double[] point;
  private final double[] trial;
  private final double[] step;
  private final double[] nextStep;

  public NewtonSolver(Problem problem) {
    evaluator = new Evaluator(problem.residuals, new double[0]);
    sparsity = problem.residuals.sparsity();
    this.problem = problem;
    nominals = problem.nominals;
    bounded =
        DoubleStream.concat(Arrays.stream(problem.lower), Arrays.stream(problem.upper))
            .anyMatch(Double::isFinite);
    n = nominals.length;
    m = sparsity.starts().length - 1 - n;
    matrix = new ShiftedJacobian(sparsity, n);
    point = new double[n + m];
    trial = new double[n + m];
    step = new double[n];
    nextStep = new double[n];
  }

  @Override
  public void solve(double[] work, int at) {
    System.arraycopy(work, at, point, n, m);
    System.arraycopy(work, at, trial, n, m);
    int results = at + m + n;
    if ((bounded && search(work, at + m, true)) || search(work, at + m, false)) {
      System.arraycopy(point, 0, work, results, n);
    } else {
      Arrays.fill(work, results, results + n, Double.NaN);
    }
  }

  private boolean search(double[] guesses, int at, boolean within) {
    for (double shift : SHIFTS) {
      for (int i = 0; i < n; i++) {
        double guess = Double.isFinite(guesses[at + i]) ? guesses[at + i] : 0;
        // Unequal shifts, because equations in differences are singular where all are equal.
        point[i] = guess + shift * Math.max(Math.abs(guess), nominals[i]) * (1 + i / (n + 1.0));
      }
      if ((!within || isWithinBounds(point)) && iterate(within)) {
        return true;
      }
    }
    return false;
  }

  private boolean isWithinBounds(double[] unknowns) {
    for (int i = 0; i < n; i++) {
      if (unknowns[i] < problem.lower[i] || unknowns[i] > problem.upper[i]) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void differentiate(double[] work, int at) {
    System.arraycopy(work, at, point, n, m);
    System.arraycopy(work, at + m, point, 0, n);
    int results = at + m + n;
    Arrays.fill(work, results, results + n * m, 0);
    evaluator.linearize(point, step);
    // As everywhere, a slope that is infinite counts as zero.
    if (factor()) {
      for (int j = 0; j < m; j++) {
        for (int k = sparsity.starts()[n + j]; k < sparsity.starts()[n + j + 1]; k++) {
          work[results + j * n + sparsity.rows()[k]] = evaluator.entries[k];
        }
        matrix.solve(work, results + j * n);
      }
    }
  }

  /** Without a shift, the matrix is minus the Jacobian. */
  private boolean factor() {
    return matrix.factor(evaluator.entries, Double.POSITIVE_INFINITY);
  }

  private boolean iterate(boolean within) {
    double size = Double.NaN;
    for (int k = 0; k < MAX_ITERATIONS; k++) {
      evaluator.linearize(point, step);
      if (norm(step) == 0) {
        return true;
      }
      if (!factor()) {
        return false;
      }
      matrix.solve(step, 0);
      size = norm(step);
      if (!Double.isFinite(size)) {
        return false;
      }
      if (converged()) {
        for (int i = 0; i < n; i++) {
          point[i] += step[i];
        }
        return true;
      }
      if (!advance(size, within)) {
        break;
      }
    }
    return size <= ROUNDING;
  }

  private boolean converged() {
    for (int i = 0; i < n; i++) {
      if (Math.abs(step[i]) > CONVERGED * Math.abs(point[i])) {
        return false;
      }
    }
    return true;
  }

  /** Takes as much of the step as makes the next one shorter. */
  private boolean advance(double size, boolean within) {
    for (double part = 1; part >= LEAST_DAMPING; part /= 2) {
      for (int i = 0; i < n; i++) {
        trial[i] = point[i] + part * step[i];
      }
      if (within && !isWithinBounds(trial)) {
        continue;
      }
      evaluator.values(trial, nextStep);
      matrix.solve(nextStep, 0);
      double next = norm(nextStep);
      if (next <= (1 - part / 4) * size) {
        System.arraycopy(trial, 0, point, 0, n);
        return true;
      }
      if (size <= ROUNDING && Double.isFinite(next) && part < 0.01) {
        return false;
      }
    }
    return false;
  }

  private double norm(double[] vector) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
      double scaled = vector[i] / Math.max(Math.abs(point[i]), nominals[i]);
      sum += scaled * scaled;
    }
    return Math.sqrt(sum / n);
  }
}
