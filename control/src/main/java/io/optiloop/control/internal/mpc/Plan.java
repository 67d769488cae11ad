package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;

/**
 * A plan of some moves in scaled inputs, with the solver that improves it from sample to sample.
 */
final class Plan {
  static final double TOLERANCE = 1e-6;

  private static final SqpSolver.Settings SOLVER = new SqpSolver.Settings(TOLERANCE, 60, 1e3);

  private final PlanProblem program;
  private final PlanTimes times;
  private final ControlProblem problem;
  private final SqpSolver solver;
  private final int inputs;
  private final double[] moves;
  private final double[] trial;
  private final double[] lower;
  private final double[] upper;
  private boolean pathBinds;
  private int iterations;

  Plan(PlanTimes times, PlanProblem program, ControlProblem problem) {
    this.times = times;
    this.program = program;
    this.problem = problem;
    inputs = problem.inputs().size();
    solver =
        new SqpSolver(program.unknowns(), program.equalities(), program.inequalities(), SOLVER);
    solver.setHessian(program.firstHessian());
    double[] start = problem.scale(problem.startInputs());
    moves = Points.of(program.unknowns(), k -> start[k % inputs]);
    trial = new double[moves.length];
    lower = new double[moves.length];
    upper = new double[moves.length];
  }

  /**
   * Solves the posed problem from the last plan, which also stands in if that fails.
   *
   * @param reach how far each input may go from the origin, or from the end of the free step
   */
  Outcome solve(InputRange range, double[] origin, double[] freeStep, double reach) {
    double[] lowest = range.lower();
    double[] highest = range.upper();
    if (times.plansPerMove() <= 1) {
      System.arraycopy(moves, inputs, moves, 0, moves.length - inputs);
    }
    for (int k = 0; k < moves.length; k++) {
      int i = k % inputs;
      Input input = problem.inputs().get(i);
      int move = k / inputs;
      double made = 1 + move * times.plansPerMove();

      double back = freeStep[i];
      double most = made * input.maxMove() / input.range();
      lower[k] =
          Vectors.clamp(
              origin[i] - Math.min(most, reach + Math.max(0, -back)), lowest[i], highest[i]);
      upper[k] =
          Vectors.clamp(
              origin[i] + Math.min(most, reach + Math.max(0, back)), lowest[i], highest[i]);
      moves[k] = Math.max(lower[k], Math.min(upper[k], moves[k]));
    }
    Outcome outcome = Outcome.of(improve());
    if (outcome != Outcome.FAILED) {
      System.arraycopy(trial, 0, moves, 0, moves.length);
    }
    return outcome;
  }

  /**
   * The path is most of the work, and mostly holds nothing back. So unless it did last time, it is
   * left out and only checked: a best plan that keeps it unasked is the best with it too.
   */
  private Status improve() {
    iterations = 0;
    if (program.hasPath()
        && !pathBinds
        && program.withoutPath(this::search) == Status.SOLVED
        && program.keepsPath(trial)) {
      return Status.SOLVED;
    }
    Status status = search();
    pathBinds = status != Status.SOLVED || program.pathBinds(solver.multipliers());
    return status;
  }

  private Status search() {
    System.arraycopy(moves, 0, trial, 0, moves.length);
    Status status = solver.solve(program, trial, lower, upper);
    iterations += solver.iterations();
    return status;
  }

  /** Of the last solve, in spans. */
  double cost() {
    return solver.values()[0];
  }

  double[] firstMove() {
    return Arrays.copyOf(moves, inputs);
  }

  int iterations() {
    return iterations;
  }
}
