package io.optiloop.control.internal.dmc;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.solvers.ActiveSetSolver;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.QuadraticProgram;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The steady inputs that are still allowed, scaled to [0, 1]. Each demand is met as well as the
 * earlier ones permit, and then narrows the region for the later ones.
 *
 * <p>Its linear programs get a faint pull towards the last point. That leaves their optimum as it
 * is (Mangasarian and Meyer, 1979), and keeps still an input that nothing depends on, which the
 * simplex method would send to a bound.
 */
final class Region {
  private static final double REGULARIZATION = 1e-6;
  private static final double SLACK = 1e-7;

  /** Asks for {@code lower <= slopes . x <= upper}; the weight prices a violation. */
  record Demand(double[] slopes, double lower, double upper, double weight) {
    double value(double[] x) {
      return IntStream.range(0, slopes.length).mapToDouble(i -> slopes[i] * x[i]).sum();
    }

    /** With room for an error of this share in the effect of each input's step. */
    Demand tightened(double share, double[] step) {
      double effect =
          IntStream.range(0, step.length).mapToDouble(i -> Math.abs(slopes[i] * step[i])).sum();
      return new Demand(slopes, lower, upper - share * effect, weight);
    }
  }

  private final int inputs;
  private final double[] lower;
  private final double[] upper;
  private final List<Demand> hard = new ArrayList<>();
  private double[] point;
  private boolean solved = true;
  private int iterations;

  Region(double[] start, InputRange range) {
    this(start, range.lower(), range.upper());
  }

  Region(double[] start, double[] lower, double[] upper) {
    this.lower = lower;
    this.upper = upper;
    inputs = start.length;
    point = start;
  }

  /** Minimizes the weighted violations, or their squares. Returns whether all could be met. */
  boolean meet(List<Demand> demands, boolean squared) {
    QuadraticProgram program = program(demands);
    int size = program.gradient.length;
    double heaviest = demands.stream().mapToDouble(Demand::weight).max().orElse(1);
    for (int d = 0; d < demands.size(); d++) {
      double weight = demands.get(d).weight / heaviest;
      for (int slack = inputs + 2 * d; slack < inputs + 2 * d + 2; slack++) {
        program.lower[slack] = 0;
        program.rows[d * size + slack] = (slack - inputs) % 2 == 0 ? 1 : -1;
        program.gradient[slack] = squared ? 0 : weight;
        program.hessian[slack * (size + 1)] += squared ? weight / Math.sqrt(REGULARIZATION) : 0;
      }
    }
    solve(program);
    boolean met = true;
    for (Demand demand : demands) {
      double value = demand.value(point);
      met &= value > demand.lower - SLACK && value < demand.upper + SLACK;
      hard.add(
          new Demand(
              demand.slopes,
              Math.min(demand.lower, value - SLACK),
              Math.max(demand.upper, value + SLACK),
              0));
    }
    return met;
  }

  /** Minimizes a linear cost, with each input within its reach of the present point. */
  void minimize(double[] costs, double[] reach) {
    QuadraticProgram program = program(List.of());
    double largest = Arrays.stream(costs).map(Math::abs).max().orElse(0);
    for (int i = 0; i < inputs; i++) {
      program.gradient[i] += largest == 0 ? 0 : costs[i] / largest;
      program.lower[i] = Math.max(lower[i], point[i] - reach[i]);
      program.upper[i] = Math.min(upper[i], point[i] + reach[i]);
    }
    solve(program);
  }

  /** The inputs, then two slacks for each soft demand; the soft rows, then the hard ones. */
  private QuadraticProgram program(List<Demand> soft) {
    List<Demand> rows = Stream.concat(soft.stream(), hard.stream()).toList();
    int size = inputs + 2 * soft.size();
    QuadraticProgram program = new QuadraticProgram(size, rows.size());
    for (int k = 0; k < size; k++) {
      program.hessian[k * (size + 1)] = REGULARIZATION;
    }
    for (int i = 0; i < inputs; i++) {
      program.gradient[i] = -REGULARIZATION * point[i];
      program.lower[i] = lower[i];
      program.upper[i] = upper[i];
    }
    for (int r = 0; r < rows.size(); r++) {
      System.arraycopy(rows.get(r).slopes, 0, program.rows, r * size, inputs);
      program.rowLower[r] = rows.get(r).lower;
      program.rowUpper[r] = rows.get(r).upper;
    }
    return program;
  }

  private void solve(QuadraticProgram program) {
    ActiveSetSolver solver = new ActiveSetSolver(program.gradient.length, program.rowLower.length);
    solved = solved && solver.solve(program) == Status.SOLVED;
    iterations += solver.iterations();
    if (solved) {
      point = Points.of(inputs, i -> Vectors.clamp(solver.solution()[i], lower[i], upper[i]));
    }
  }

  /** The answer to the last demand. */
  double[] point() {
    return point;
  }

  /** Whether every program so far had an answer. */
  boolean solved() {
    return solved;
  }

  int iterations() {
    return iterations;
  }
}
