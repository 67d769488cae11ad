package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.NonlinearProgram;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The economic MPC's nonlinear program (Oliveira-Silva et al. 2021, equations 5 and 6). The
 * unknowns are the scaled inputs of each move; cost and constraints are divided by their spans.
 *
 * <p>Its rows: the cost, the constraints at the horizon, the inequalities along the way, and the
 * limits on the later moves.
 */
final class PlanProblem implements NonlinearProgram {
  /** An excess at each point of the path costs this many times less than one at rest. */
  private static final double PATH_SOFTNESS = PlanTimes.MAX_PATH_POINTS;

  private static final double[] NO_JACOBIAN = {};

  private final ControlProblem problem;
  private final Economics economics;
  private final Predictor model;
  private final PlanTimes times;
  private final int inputs;
  private final int moves;
  private final int unknowns;
  private final int[] points;
  private final int[] order;
  private final int equalities;
  private final int[] limited;
  private final PlanCost cost;
  private final double[] ranges;

  private final PlanModifiers modifiers;

  private final double[][] plan;
  private final double[][] outputs;
  private final double[][] byPlan;
  private final double[] channels;
  private final double[] slopes;

  /** The last move alone, and what holding it from now on gives at the horizon. */
  private final double[][] lastMove;

  private final double[][] endOutputs;
  private final double[][] endGains;
  private final int[] horizon;
  private final int[] path;

  /** The first row after those along the way. */
  private final int afterPath;

  private boolean alongPath = true;
  private double[] origin;
  private double[] conditions;
  private double[] bias;

  /** For each row, the excess that it may have. */
  private final double[] allowances;

  PlanProblem(PlanTimes times, ControlProblem problem, Predictor model, PlanCost cost) {
    this.problem = problem;
    this.times = times;
    this.model = model;
    this.cost = cost;
    economics = problem.economics();
    inputs = problem.inputs().size();
    moves = times.moves();
    unknowns = inputs * moves;
    order = economics.solverOrder();
    equalities = economics.equalities();
    points = times.points();
    ranges = Points.of(unknowns, k -> problem.inputs().get(k % inputs).range());
    limited =
        IntStream.range(0, inputs)
            .filter(i -> Double.isFinite(problem.inputs().get(i).maxMove()))
            .toArray();
    origin = problem.scale(problem.startInputs());
    conditions = problem.startConditions();
    bias = new double[problem.outputs().size()];
    modifiers = new PlanModifiers(times, problem);
    plan = new double[moves][problem.modelInputs(origin, conditions).length];
    outputs = new double[points.length][bias.length];
    byPlan = new double[points.length][bias.length * unknowns];
    lastMove = new double[][] {plan[moves - 1]};
    endOutputs = new double[][] {outputs[points.length - 1]};
    endGains = new double[1][bias.length * inputs];
    horizon = new int[] {points[points.length - 1]};
    path = Arrays.copyOf(points, points.length - 1);
    afterPath = 1 + order.length + (order.length - equalities) * path.length;
    channels = new double[economics.channels()];
    slopes = new double[unknowns];
    allowances = new double[1 + equalities + inequalities()];
  }

  int unknowns() {
    return unknowns;
  }

  int equalities() {
    return equalities;
  }

  int inequalities() {
    return (order.length - equalities) * points.length + 2 * limited.length * (moves - 1);
  }

  /** Poses the problem of one sample. */
  void pose(Observation seen, Estimate estimate, Modifiers corrections) {
    origin = problem.scale(seen.intended());
    conditions = seen.conditions().toArray();
    bias = estimate.bias().toArray();
    modifiers.pose(corrections);

    double[] vector =
        problem.modelInputs(seen.intended(), seen.conditions(), estimate.parameters());
    for (double[] move : plan) {
      System.arraycopy(vector, 0, move, 0, vector.length);
    }
    Arrays.fill(allowances, 0);
  }

  /** The rows' values if these scaled inputs are held; infinite if the model fails there. */
  double[] held(double[] scaled) {
    double[] values = new double[allowances.length];
    double[] x = Points.of(unknowns, k -> scaled[k % inputs]);
    moveTo(x);
    if (!model.simulate(lastMove, times.spacing(), points, outputs, byPlan)
        || !fillRows(x, values, NO_JACOBIAN)) {
      Arrays.fill(values, Double.POSITIVE_INFINITY);
    }
    return values;
  }

  /** The most by which rows with these values break a constraint. */
  double excess(double[] values) {
    return IntStream.range(1, values.length)
        .mapToDouble(row -> row <= equalities ? Math.abs(values[row]) : values[row])
        .reduce(0, Math::max);
  }

  /**
   * No move can undo an excess that is about to happen, and a plan that had to try would be
   * violent. So what holding these inputs would break may still be broken at first, and ever less
   * with time.
   */
  void allowExcessOf(double[] scaled) {
    double[] held = points.length > 1 ? held(scaled) : new double[0];
    int count = order.length - equalities;
    for (int k = 0; k < count * (points.length - 1) && Double.isFinite(held[0]); k++) {
      double time = points[points.length - 2 - k / count] / problem.tau();
      allowances[1 + order.length + k] =
          Math.max(0, held[1 + order.length + k]) * Math.exp(-time * time);
    }
  }

  @Override
  public boolean evaluate(double[] x, double[] values, double[] jacobian) {
    moveTo(x);
    return predict() && fillRows(x, values, jacobian);
  }

  private void moveTo(double[] x) {
    for (int k = 0; k < unknowns; k++) {
      plan[k / inputs][k % inputs] = problem.inputs().get(k % inputs).unscale(x[k]);
    }
  }

  /** Solves with the rows along the way taken as met. Returns what the solve does. */
  Status withoutPath(Supplier<Status> solve) {
    alongPath = false;
    try {
      return solve.get();
    } finally {
      alongPath = true;
    }
  }

  boolean hasPath() {
    return path.length > 0;
  }

  /** Whether a plan meets the rows along the way. */
  boolean keepsPath(double[] x) {
    double[] values = new double[allowances.length];
    moveTo(x);
    return model.simulate(plan, times.spacing(), points, outputs, byPlan)
        && fillRows(x, values, NO_JACOBIAN)
        && pathRows().allMatch(row -> values[row] <= Plan.TOLERANCE);
  }

  /** Whether one of those rows holds back the solution that has these multipliers. */
  boolean pathBinds(double[] multipliers) {
    return pathRows().anyMatch(row -> multipliers[row - 1] != 0);
  }

  private IntStream pathRows() {
    return IntStream.range(1 + order.length, afterPath);
  }

  @Override
  public boolean extrapolates() {
    return true;
  }

  /**
   * The horizon stands for the steady state, so it is predicted under the last move alone. A short
   * one would still show the earlier moves, and reward a plan that goes one way first and the other
   * way last, and never leaves its start.
   */
  private boolean predict() {
    if (moves == 1 && alongPath) {
      return model.predict(plan, times.spacing(), points, outputs, byPlan);
    }
    if (!model.predict(lastMove, times.spacing(), horizon, endOutputs, endGains)) {
      return false;
    }
    Arrays.fill(byPlan[path.length], 0);
    for (int o = 0; o < bias.length; o++) {
      System.arraycopy(
          endGains[0], o * inputs, byPlan[path.length], (o + 1) * unknowns - inputs, inputs);
    }
    return !alongPath || !hasPath() || model.predict(plan, times.spacing(), path, outputs, byPlan);
  }

  private boolean fillRows(double[] x, double[] values, double[] jacobian) {
    modifiers.moveTo(x, origin);
    int row = 0;
    for (int point = path.length; point >= (alongPath ? 0 : path.length); point--) {
      boolean last = point == path.length;
      evaluateEconomics(point);
      for (int k = last ? -1 : equalities; k < order.length; k++, row++) {
        int channel = k < 0 ? 0 : order[k];
        double span = problem.scales().channels()[channel] * (last ? 1 : PATH_SOFTNESS);
        double value =
            channels[channel]
                + modifiers.margin(channel, point)
                + (modifiers.form() == Modifiers.Form.COST ? modifiers.value(channel, point) : 0);
        values[row] = value / span - allowances[row];
        if (!Double.isFinite(values[row])) {
          return false;
        }
        if (jacobian.length > 0) {
          findSlopes(channel, point);
          Arrays.fill(jacobian, row * unknowns, (row + 1) * unknowns, 0);
          Vectors.add(1 / span, slopes, 0, jacobian, row * unknowns, unknowns);
        }
      }
    }

    if (!alongPath) {
      Arrays.fill(values, row, afterPath, -1);
      Arrays.fill(jacobian, row * unknowns, afterPath * unknowns, 0);
    }
    cost.apply(x, origin, values, jacobian.length > 0 ? jacobian : slopes);
    limitLaterMoves(x, values, jacobian, afterPath);
    return true;
  }

  private void evaluateEconomics(int point) {
    for (int o = 0; o < bias.length; o++) {
      outputs[point][o] +=
          bias[o] + (modifiers.form() == Modifiers.Form.OUTPUTS ? modifiers.value(o, point) : 0);
    }
    economics.evaluate(plan[times.moveBefore(point)], outputs[point], conditions, channels);
  }

  /** A channel's derivatives by the unknowns, right after its economics and its margin. */
  private void findSlopes(int channel, int point) {
    Arrays.fill(slopes, 0);
    modifiers.addMarginSlopes(channel, point, slopes);
    int latestMove = times.moveBefore(point) * inputs;
    if (modifiers.form() == Modifiers.Form.COST) {
      modifiers.addSlopes(1, channel, point, slopes);
    }
    for (int o = 0; o < bias.length; o++) {
      double factor = economics.byOutput(channel, o);
      if (factor != 0 && modifiers.form() == Modifiers.Form.OUTPUTS) {
        modifiers.addSlopes(factor, o, point, slopes);
      }
      for (int k = 0; factor != 0 && k < latestMove + inputs; k++) {
        slopes[k] += factor * byPlan[point][o * unknowns + k] * ranges[k];
      }
    }
    for (int i = 0; i < inputs; i++) {
      slopes[latestMove + i] += economics.byInput(channel, i) * ranges[i];
    }
  }

  private void limitLaterMoves(double[] x, double[] values, double[] jacobian, int firstRow) {
    int row = firstRow;
    for (int i : limited) {
      Input input = problem.inputs().get(i);
      for (int k = inputs + i; k < unknowns; k += inputs) {
        for (int sign = -1; sign <= 1; sign += 2) {
          values[row] =
              sign * (x[k] - x[k - inputs])
                  - times.plansPerMove() * input.maxMove() / input.range();
          if (jacobian.length > 0) {
            jacobian[row * unknowns + k] = sign;
            jacobian[row * unknowns + k - inputs] = -sign;
          }
          row++;
        }
      }
    }
  }

  double[] firstHessian() {
    return cost.firstHessian(unknowns);
  }
}
