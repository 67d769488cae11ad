package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The constraints that name inputs and no output. They need no model, so they can be kept exactly.
 * An instance belongs to one thread, and its answers do not depend on earlier ones.
 */
public final class InputLimits {
  /** An excess under this share of a limit's span is rounding. */
  private static final double ROUNDING = 1e-10;

  /** Distances and spans are of order one, so the penalty puts the limits far before distance. */
  private static final SqpSolver.Settings SOLVER = new SqpSolver.Settings(ROUNDING / 10, 100, 1e6);

  /** Halvings that take a move over the whole range down to rounding. */
  private static final int HALVINGS = 40;

  private final ControlProblem problem;
  private final Economics economics;

  /** With the equalities first. */
  private final int[] channels;

  private final double[] outputs;
  private final double[] values;

  public InputLimits(ControlProblem problem) {
    this.problem = problem;
    economics = problem.economics();
    channels = IntStream.of(economics.solverOrder()).filter(this::onInputsAlone).toArray();
    outputs = new double[problem.outputs().size()];
    values = new double[economics.channels()];
  }

  private boolean onInputsAlone(int channel) {
    Set<String> names = economics.constraints().get(channel - 1).excess().names();
    return Collections.disjoint(names, problem.outputNames())
        && !Collections.disjoint(names, problem.inputNames());
  }

  /**
   * The nearest move that keeps the limits, or else breaks them least. One that keeps them already
   * is returned as it is.
   */
  public Move project(Move wanted, Observation seen) {
    InputRange range = InputRange.of(problem, seen);
    Inputs previous = seen.inputs();
    Move move =
        seen.authority().inputs().isEmpty()
            ? wanted
            : new Move(
                range.writable(wanted.inputs().toArray()),
                range.limit(wanted.intended().toArray(), wanted.intended()),
                wanted.outcome(),
                wanted.iterations(),
                wanted.outlook());
    // A loop that has not begun to move leaves a start that breaks a limit as it is.
    if (channels.length == 0
        || (Arrays.equals(move.inputs().toArray(), problem.startInputs())
            && move.inputs().equals(previous)
            && excess(problem.startInputs(), problem.startConditions()) > ROUNDING)) {
      return move;
    }
    double[] known = seen.conditions().toArray();
    Inputs inputs = nearest(move.inputs(), range, previous, true, known);
    // The intended inputs are not applied, so the move limit does not bind them.
    Inputs intended =
        move.intended().equals(move.inputs())
            ? inputs
            : nearest(move.intended(), range, inputs, false, known);
    return inputs.equals(move.inputs()) && intended.equals(move.intended())
        ? move
        : new Move(inputs, intended, move.outcome(), move.iterations());
  }

  private Inputs nearest(
      Inputs wanted, InputRange range, Inputs previous, boolean moveLimited, double[] conditions) {
    if (excess(wanted.toArray(), conditions) <= ROUNDING) {
      return wanted;
    }
    double[] lower = reach(false, range, moveLimited);
    double[] upper = reach(true, range, moveLimited);
    double[] best = solve(wanted, wanted, lower, upper, conditions);
    if (excess(best, conditions) > ROUNDING) {
      // A limit that is not convex, or has no value at the wanted inputs, is met from inside.
      double[] other = solve(wanted, previous, lower, upper, conditions);
      best = excess(other, conditions) < excess(best, conditions) ? other : best;
    }
    double[] safe =
        (moveLimited
                ? range.writable(previous.toArray())
                : range.limit(previous.toArray(), previous))
            .toArray();
    boolean retreats = excess(best, conditions) > ROUNDING && excess(safe, conditions) <= ROUNDING;
    return new Inputs(retreats ? bisect(safe, best, conditions) : best);
  }

  /** The farthest that each input can go in one direction. */
  private double[] reach(boolean upwards, InputRange range, boolean moveLimited) {
    double[] ends = Points.of(problem.inputs().size(), i -> range.end(i, upwards));
    return moveLimited ? range.writable(ends).toArray() : ends;
  }

  private double[] solve(
      Inputs wanted, Inputs guess, double[] lower, double[] upper, double[] conditions) {
    double[] target = problem.scale(wanted);
    double[] point = problem.scale(guess);
    int n = point.length;
    int equalities = (int) IntStream.of(channels).filter(economics::isEquality).count();
    SqpSolver solver = new SqpSolver(n, equalities, channels.length - equalities, SOLVER);
    solver.setHessian(IntStream.range(0, n * n).mapToDouble(k -> k / n == k % n ? 1 : 0).toArray());
    solver.solve(
        (x, rows, jacobian) -> evaluate(x, target, conditions, rows, jacobian),
        point,
        problem.scale(lower),
        problem.scale(upper));
    double[] found = problem.unscale(point);
    Arrays.setAll(found, i -> Math.max(lower[i], Math.min(upper[i], found[i])));
    return found;
  }

  private boolean evaluate(
      double[] x, double[] target, double[] conditions, double[] rows, double[] jacobian) {
    economics.evaluate(problem.unscale(x), outputs, conditions, values);
    rows[0] = 0;
    for (int i = 0; i < x.length; i++) {
      jacobian[i] = x[i] - target[i];
      rows[0] += jacobian[i] * jacobian[i] / 2;
    }
    for (int k = 0; k < channels.length; k++) {
      double span = problem.scales().channels()[channels[k]];
      rows[k + 1] = values[channels[k]] / span;
      for (int i = 0; i < x.length; i++) {
        jacobian[(k + 1) * x.length + i] =
            economics.byInput(channels[k], i) * problem.inputs().get(i).range() / span;
      }
    }
    return true;
  }

  /** A point at the edge of the limits, between one that keeps them and one that does not. */
  private double[] bisect(double[] keeping, double[] breaking, double[] conditions) {
    double[] inside = keeping;
    double[] outside = breaking;
    for (int k = 0; k < HALVINGS; k++) {
      double[] middle = new double[inside.length];
      for (int i = 0; i < middle.length; i++) {
        middle[i] = (inside[i] + outside[i]) / 2;
      }
      if (excess(middle, conditions) <= ROUNDING) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return inside;
  }

  /** The largest excess as a share of its span; infinite where a limit has no value. */
  private double excess(double[] inputs, double[] conditions) {
    economics.evaluate(inputs, outputs, conditions, values);
    double worst = 0;
    for (int channel : channels) {
      double violation = economics.violation(channel, values[channel]);
      worst = Math.max(worst, violation / problem.scales().channels()[channel]);
    }
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }
}
