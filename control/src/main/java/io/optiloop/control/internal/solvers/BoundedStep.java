package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** The damped least-squares step within bounds, by a primal active set (Stark and Parker 1995). */
final class BoundedStep {
  private final int n;
  private final RowTriangle whole;
  private final RowTriangle reduced;
  private final double[] step;
  private final double[] goal;
  private final double[] norms;
  private final boolean[] held;
  private final boolean[] tried;

  BoundedStep(int n) {
    this.n = n;
    whole = new RowTriangle(n);
    reduced = new RowTriangle(n);
    step = new double[n];
    goal = new double[n];
    norms = new double[n];
    held = new boolean[n];
    tried = new boolean[n];
  }

  /** Returns the step from x, in an array that the next call overwrites. */
  double[] find(
      double[] residuals,
      double[] jacobian,
      double damping,
      double[] x,
      double[] lower,
      double[] upper) {
    factor(residuals, jacobian, damping);
    Arrays.fill(step, 0);
    Arrays.fill(held, false);
    Arrays.fill(tried, false);
    whole.solve(goal);
    double best = 0;
    for (int round = 0; round < 10 * n + 10; round++) {
      if (!advance(x, lower, upper)) {
        double decrease = whole.decrease(step);
        if (decrease > best) {
          best = decrease;
          Arrays.fill(tried, false);
        }
        if (!release(x, lower, upper)) {
          break;
        }
      }
      solveHolding();
    }
    // A longer step can land on a plateau that is lower than here but leads nowhere.
    double excess = Vectors.largest(step, n) / (1 + Vectors.largest(x, n));
    for (int j = 0; j < n && excess > 1; j++) {
      step[j] /= excess;
    }
    return step;
  }

  /** The fall in cost that the linear model expects of the last step. */
  double decrease() {
    return whole.decrease(step);
  }

  private void factor(double[] residuals, double[] jacobian, double damping) {
    whole.clear();
    for (int j = 0; j < n && damping > 0; j++) {
      whole.addSingle(j, Math.sqrt(damping));
    }
    for (int i = 0; i < residuals.length; i++) {
      whole.add(jacobian, i * n, residuals[i]);
    }
    whole.columnNorms(norms);
    for (int j = 0; j < n; j++) {
      // A variable that the residuals do not determine stays where it is.
      if (whole.pivot(j) <= 1e-13 * norms[j]) {
        whole.addSingle(j, norms[j] > 0 ? 1e-6 * norms[j] : 1);
      }
    }
  }

  /** Moves towards the goal; true if bounds were met first, which are then held. */
  private boolean advance(double[] x, double[] lower, double[] upper) {
    double share = 1;
    for (int j = 0; j < n; j++) {
      share = Math.min(share, reach(j, lower[j] - x[j], upper[j] - x[j]));
    }
    for (int j = 0; j < n; j++) {
      double least = lower[j] - x[j];
      double most = upper[j] - x[j];
      if (share < 1 && reach(j, least, most) <= share) {
        held[j] = true;
        step[j] = goal[j] < least ? least : most;
      } else if (!held[j]) {
        step[j] = Vectors.clamp(step[j] + share * (goal[j] - step[j]), least, most);
      }
    }
    return share < 1;
  }

  private double reach(int j, double least, double most) {
    double allowed = Vectors.clamp(goal[j], least, most);
    return held[j] || allowed == goal[j] ? 1 : (allowed - step[j]) / (goal[j] - step[j]);
  }

  /** Frees the held variable whose bound costs most; false if none does. */
  private boolean release(double[] x, double[] lower, double[] upper) {
    int best = -1;
    double steepest = 0;
    boolean known = false;
    for (int j = 0; j < n; j++) {
      if (held[j] && !tried[j] && lower[j] < upper[j]) {
        if (!known) {
          whole.gradient(step, goal);
          known = true;
        }
        double gain = (step[j] == lower[j] - x[j] ? -goal[j] : goal[j]) / norms[j];
        if (gain > steepest) {
          steepest = gain;
          best = j;
        }
      }
    }
    if (best >= 0) {
      held[best] = false;
      tried[best] = true;
    }
    return best >= 0;
  }

  private void solveHolding() {
    reduced.clear();
    // The rows of free variables go first, since they need no rotation.
    for (int i = 0; i < 2 * n; i++) {
      if (held[i % n] == (i >= n)) {
        reduced.addHolding(whole, i % n, held, step);
      }
    }
    reduced.solve(goal);
  }
}
