package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/**
 * Solves strictly convex dense quadratic programs by the dual method of Goldfarb and Idnani (1983),
 * starting from the active set of the last solve. Allocates nothing; results are its own arrays.
 *
 * <p>At a solution Hx + g + A' multipliers + boundMultipliers = 0, so a multiplier is positive at
 * an upper limit and negative at a lower one.
 */
public final class ActiveSetSolver {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final int n;
  private final int count; // bounds are constraints 0 to n - 1, and the rows follow
  private final ActiveFactors factors;
  private final double[] x;
  private final double[] rowMultipliers;
  private final double[] boundMultipliers;
  private final double[] gradient;
  private final double[] norms;
  private final int[] sides; // 1 if active at the lower limit, -1 at the upper, else 0
  private final int[] beyond; // 1 if an elastic row is given up above, -1 below, else 0
  private final boolean[] implied;
  private final int[] active;
  private final double[] targets;
  private final double[] duals;
  private final double[] work;
  private QuadraticProgram program = new QuadraticProgram(0, 0);
  private double elasticWeight;
  private int remembered;
  private int iterations;

  public ActiveSetSolver(int variables, int constraints) {
    n = variables;
    count = variables + constraints;
    factors = new ActiveFactors(n);
    x = new double[n];
    rowMultipliers = new double[constraints];
    boundMultipliers = new double[n];
    gradient = new double[n];
    norms = new double[count];
    sides = new int[count];
    beyond = new int[count];
    implied = new boolean[count];
    active = new int[n];
    targets = new double[n];
    duals = new double[n];
    work = new double[n];
  }

  /** Gives STALLED if the Hessian is not positive definite. */
  public Status solve(QuadraticProgram p) {
    return solve(p, INFINITY);
  }

  /**
   * Solves with elastic rows: each may be broken, at this cost per unit. That is a cap on its
   * multiplier, so no slack variables are needed.
   */
  public Status solve(QuadraticProgram p, double weight) {
    program = p;
    elasticWeight = weight;
    iterations = 0;
    Status status = prepare();
    if (status == Status.SOLVED) {
      resume();
      status = iterate();
      publish();
    }
    if (status == Status.SOLVED && !Vectors.finite(x)) {
      status = Status.NOT_FINITE;
    }
    remembered = status == Status.SOLVED ? factors.size() : 0;
    return status;
  }

  public double[] solution() {
    return x;
  }

  public double[] multipliers() {
    return rowMultipliers;
  }

  public double[] boundMultipliers() {
    return boundMultipliers;
  }

  /** Changes of the active set in the last solve. */
  public int iterations() {
    return iterations;
  }

  /** Forgets the active set. */
  public void reset() {
    remembered = 0;
  }

  private Status prepare() {
    Arrays.fill(beyond, 0);
    Arrays.fill(implied, false);
    System.arraycopy(program.gradient, 0, gradient, 0, n);
    for (int c = 0; c < count; c++) {
      int row = (c - n) * n;
      norms[c] = c < n ? 1 : Math.sqrt(Vectors.dot(program.rows, row, program.rows, row, n));
      if (!Double.isFinite(norms[c]) || Double.isNaN(lower(c)) || Double.isNaN(upper(c))) {
        return Status.NOT_FINITE;
      }
      if (lower(c) > upper(c) || lower(c) == INFINITY || upper(c) == -INFINITY) {
        return Status.INFEASIBLE;
      }
    }
    if (!Vectors.finite(gradient) || !Vectors.finite(program.hessian)) {
      return Status.NOT_FINITE;
    }
    return factors.start(program.hessian) ? Status.SOLVED : Status.STALLED;
  }

  /** Takes up the last active set, less the constraints whose multipliers are now out of range. */
  private void resume() {
    for (int i = 0; i < remembered; i++) {
      work[i] = sides[active[i]];
    }
    Arrays.fill(sides, 0);
    for (int i = 0; i < remembered; i++) {
      int c = active[i];
      int side = (int) work[i];
      if (Double.isFinite(target(c, side)) && factors.take(c, side, program.rows)) {
        activate(c, side);
      }
    }
    while (true) {
      factors.minimize(gradient, targets, x, duals);
      int worst = -1;
      double most = 0;
      for (int i = 0; i < factors.size(); i++) {
        int c = active[i];
        double excess = Math.max(floor(c) - duals[i], duals[i] - cap(c)) * norms[c];
        if (excess > most) {
          most = excess;
          worst = i;
        }
      }
      if (worst < 0) {
        return;
      }
      iterations++;
      deactivate(worst);
    }
  }

  private Status iterate() {
    while (iterations < 100 + 20 * count) {
      for (int i = 0; i < factors.size(); i++) {
        work[i] = targets[i] - sides[active[i]] * value(active[i]);
      }
      factors.shift(work, x);
      int worst = mostViolated();
      if (worst < 0) {
        return Status.SOLVED;
      }
      if (!enforce(worst, value(worst) < lower(worst) ? 1 : -1)) {
        return Status.INFEASIBLE;
      }
      factors.minimize(gradient, targets, x, duals);
    }
    return Status.ITERATION_LIMIT;
  }

  private int mostViolated() {
    double rounding = 1e-13 * Vectors.largest(x, n);
    int worst = -1;
    double most = 0;
    for (int c = 0; c < count; c++) {
      if (sides[c] == 0 && !implied[c]) {
        double value = value(c);
        double violation = Math.max(lower(c) - value, value - upper(c));
        if (violation > rounding * norms[c] && violation / norms[c] > most) {
          most = violation / norms[c];
          worst = c;
        }
      }
    }
    return worst;
  }

  /** Raises a multiplier until its constraint holds or is given up; false if neither can happen. */
  private boolean enforce(int c, int side) {
    double violation = target(c, side) - side * value(c);
    double room = cap(c);
    for (boolean first = true; ; first = false) {
      iterations++;
      boolean independent = factors.take(c, side, program.rows);
      factors.dualDirection(work);
      if (first && !independent && followsFromActive(c, side)) {
        implied[c] = true;
        return true;
      }
      double full = independent ? Math.max(violation, 0) / factors.approach() : INFINITY;
      double step = Math.min(full, room);
      int blocking = -1;
      for (int i = 0; i < factors.size(); i++) {
        double limit = work[i] > 0 ? floor(active[i]) : cap(active[i]);
        double reach = work[i] == 0 ? INFINITY : Math.max(0, (duals[i] - limit) / work[i]);
        if (reach < step) {
          step = reach;
          blocking = i;
        }
      }
      if (!Double.isFinite(step)) {
        return false;
      }
      if (blocking < 0) {
        if (full <= room) {
          activate(c, side);
        } else {
          cross(c, -side);
        }
        return true;
      }
      Vectors.add(-step, work, 0, duals, 0, factors.size());
      violation -= independent ? step * factors.approach() : 0;
      room -= step;
      int leaving = active[blocking];
      if (work[blocking] < 0 || floor(leaving) < 0) {
        cross(leaving, work[blocking] < 0 ? -sides[leaving] : sides[leaving]);
      }
      deactivate(blocking);
    }
  }

  /** Whether a dependent constraint is broken by rounding alone. */
  private boolean followsFromActive(int c, int side) {
    double shortfall = target(c, side);
    double scale = Math.abs(shortfall) + 1e-3 * norms[c] * Vectors.largest(x, n);
    for (int i = 0; i < factors.size(); i++) {
      shortfall -= work[i] * targets[i];
      scale += Math.abs(work[i] * targets[i]);
    }
    return shortfall <= 1e-10 * scale;
  }

  /** Moves an elastic row across a limit, where its cost changes slope. */
  private void cross(int c, int direction) {
    beyond[c] += direction;
    Vectors.add(direction * elasticWeight, program.rows, (c - n) * n, gradient, 0, n);
  }

  private void activate(int c, int side) {
    active[factors.size()] = c;
    targets[factors.size()] = target(c, side);
    sides[c] = side;
    factors.add();
  }

  private void deactivate(int position) {
    int after = factors.size() - position - 1;
    sides[active[position]] = 0;
    System.arraycopy(active, position + 1, active, position, after);
    System.arraycopy(targets, position + 1, targets, position, after);
    System.arraycopy(duals, position + 1, duals, position, after);
    factors.remove(position);
    Arrays.fill(implied, false);
  }

  private void publish() {
    Arrays.fill(boundMultipliers, 0);
    for (int c = n; c < count; c++) {
      rowMultipliers[c - n] = beyond[c] == 0 ? 0 : beyond[c] * elasticWeight;
    }
    for (int i = 0; i < factors.size(); i++) {
      int c = active[i];
      double multiplier = -sides[c] * Vectors.clamp(duals[i], floor(c), cap(c));
      if (c < n) {
        boundMultipliers[c] = multiplier;
        x[c] = sides[c] * targets[i];
      } else {
        rowMultipliers[c - n] += multiplier;
      }
    }
    for (int i = 0; i < n; i++) {
      x[i] = Vectors.clamp(x[i], program.lower[i], program.upper[i]);
    }
  }

  private double value(int c) {
    return c < n ? x[c] : Vectors.dot(program.rows, (c - n) * n, x, 0, n);
  }

  private double target(int c, int side) {
    return side > 0 ? lower(c) : -upper(c);
  }

  private double lower(int c) {
    if (c < n) {
      return program.lower[c];
    }
    return beyond[c] < 0 ? -INFINITY : (beyond[c] > 0 ? program.rowUpper : program.rowLower)[c - n];
  }

  private double upper(int c) {
    if (c < n) {
      return program.upper[c];
    }
    return beyond[c] > 0 ? INFINITY : (beyond[c] < 0 ? program.rowLower : program.rowUpper)[c - n];
  }

  private double cap(int c) {
    return c < n ? INFINITY : elasticWeight;
  }

  private double floor(int c) {
    return lower(c) == upper(c) ? -cap(c) : 0;
  }
}
