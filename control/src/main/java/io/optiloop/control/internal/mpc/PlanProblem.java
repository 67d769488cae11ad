package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.NonlinearProgram;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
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

  /** By point and move, with a last move that never comes. */
  private final double[][] arrived;

  private final double[][] plan;
  private final double[][] outputs;
  private final double[][] byPlan;
  private final double[] channels;
  private final double[] distance;
  private final double[] slope;
  private final double[] outputSlopes;

  /** How the outputs at the horizon followed each move in the last plan. */
  private final double[] remnants;

  private final double[] latest;
  private double[] origin;
  private double[] conditions;
  private double[] bias;
  private Modifiers modifiers;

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
    ranges = problem.inputs().stream().mapToDouble(Input::range).toArray();
    arrived = new double[points.length][];
    Arrays.setAll(arrived, point -> Points.of(moves + 1, move -> times.arrived(move, point)));
    limited =
        IntStream.range(0, inputs)
            .filter(i -> Double.isFinite(problem.inputs().get(i).maxMove()))
            .toArray();
    origin = problem.scale(problem.startInputs());
    conditions = problem.startConditions();
    bias = new double[problem.outputs().size()];
    modifiers = Modifiers.zero(Modifiers.Form.OUTPUTS, problem);
    plan = new double[moves][problem.modelInputs(origin, conditions).length];
    outputs = new double[points.length][bias.length];
    byPlan = new double[points.length][bias.length * unknowns];
    remnants = new double[bias.length * unknowns];
    latest = new double[remnants.length];
    channels = new double[economics.channels()];
    distance = new double[inputs];
    slope = new double[inputs];
    outputSlopes = new double[bias.length * unknowns];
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
    modifiers = corrections;

    double[] vector =
        problem.modelInputs(seen.intended(), seen.conditions(), estimate.parameters());
    for (double[] move : plan) {
      System.arraycopy(vector, 0, move, 0, vector.length);
    }
    Arrays.fill(allowances, 0);
    if (moves > 1 && Arrays.stream(latest).allMatch(gain -> gain == 0)) {
      // The first plan has none before it.
      held(origin);
    }
    System.arraycopy(latest, 0, remnants, 0, remnants.length);
  }

  /** The rows' values if these scaled inputs are held; infinite if the model fails there. */
  double[] held(double[] scaled) {
    double[] values = new double[allowances.length];
    if (!evaluate(
        Points.of(unknowns, k -> scaled[k % inputs]),
        values,
        new double[values.length * unknowns])) {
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
    for (int k = 0; k < unknowns; k++) {
      plan[k / inputs][k % inputs] = problem.inputs().get(k % inputs).unscale(x[k]);
    }
    if (!model.predict(plan, times.spacing(), points, outputs, byPlan)) {
      return false;
    }
    System.arraycopy(byPlan[points.length - 1], 0, latest, 0, latest.length);
    removeRemnants(outputs[points.length - 1], byPlan[points.length - 1]);
    Arrays.fill(jacobian, 0);
    int row = 0;
    for (int point = points.length - 1; point >= 0; point--) {
      boolean last = point == points.length - 1;
      evaluateEconomics(x, point);
      for (int k = last ? -1 : equalities; k < order.length; k++) {
        int channel = k < 0 ? 0 : order[k];
        values[row] = fillRow(x, channel, point, jacobian, row * unknowns) - allowances[row];
        if (!Double.isFinite(values[row++])) {
          return false;
        }
      }
    }
    cost.apply(x, origin, values, jacobian);
    limitLaterMoves(x, values, jacobian, row);
    return true;
  }

  /**
   * A short horizon still shows the earlier moves, which a steady state does not. Left in, that
   * would reward a plan that goes one way first and the other way last, and never leaves its start.
   */
  private void removeRemnants(double[] values, double[] gains) {
    for (int o = 0; o < values.length; o++) {
      for (int k = 0; k < unknowns - inputs; k++) {
        double remnant = remnants[o * unknowns + k];
        values[o] -= remnant * (plan[k / inputs][k % inputs] - plan[moves - 1][k % inputs]);
        gains[o * unknowns + k] -= remnant;
        gains[(o + 1) * unknowns - inputs + k % inputs] += remnant;
      }
    }
  }

  private void evaluateEconomics(double[] x, int point) {
    Arrays.fill(outputSlopes, 0);
    for (int o = 0; o < bias.length; o++) {
      outputs[point][o] += bias[o];
      if (modifiers.form() == Modifiers.Form.OUTPUTS) {
        outputs[point][o] += modifier(x, o, point, outputSlopes, o * unknowns);
      }
    }
    economics.evaluate(plan[times.moveBefore(point)], outputs[point], conditions, channels);
  }

  /**
   * Modifiers describe the steady state, which nearer points have reached only in part. Their
   * derivatives by the unknowns are added to a row.
   */
  private double modifier(double[] x, int index, int point, double[] row, int start) {
    double value = 0;
    for (int move = 0; move <= times.moveBefore(point); move++) {
      double share = arrived[point][move] - arrived[point][move + 1];
      for (int i = 0; i < inputs; i++) {
        distance[i] = x[move * inputs + i] - origin[i];
      }
      if (share != 0) {
        value += share * modifiers.at(index, distance, slope);
        Vectors.add(share, slope, 0, row, start + move * inputs, inputs);
      }
    }
    return value;
  }

  /** Likewise the margin, for which a step counts twice as soon as the model expects it. */
  private double margin(double[] x, int channel, int point, double[] row, int start) {
    Arrays.fill(distance, 0);
    for (int k = 0; k < unknowns; k++) {
      distance[k % inputs] += earlyShare(point, k / inputs) * (x[k] - origin[k % inputs]);
    }
    double margin = modifiers.backOff(channel, distance, slope);
    for (int k = 0; k < unknowns; k++) {
      row[start + k] += earlyShare(point, k / inputs) * slope[k % inputs];
    }
    // Half of the margin at rest is room for the transients of moves along a limit.
    return point == points.length - 1 ? margin : margin - modifiers.backOff(channel) / 2;
  }

  private double earlyShare(int point, int move) {
    return Math.min(1, 2 * arrived[point][move]) - Math.min(1, 2 * arrived[point][move + 1]);
  }

  private double fillRow(double[] x, int channel, int point, double[] jacobian, int start) {
    double value = channels[channel] + margin(x, channel, point, jacobian, start);
    if (modifiers.form() == Modifiers.Form.COST) {
      value += modifier(x, channel, point, jacobian, start);
    }
    for (int o = 0; o < bias.length; o++) {
      double factor = economics.byOutput(channel, o);
      for (int k = 0; factor != 0 && k < unknowns; k++) {
        jacobian[start + k] +=
            factor
                * (byPlan[point][o * unknowns + k] * ranges[k % inputs]
                    + outputSlopes[o * unknowns + k]);
      }
    }
    for (int i = 0; i < inputs; i++) {
      jacobian[start + times.moveBefore(point) * inputs + i] +=
          economics.byInput(channel, i) * ranges[i];
    }
    double span =
        problem.scales().channels()[channel] * (point == points.length - 1 ? 1 : PATH_SOFTNESS);
    for (int k = 0; k < unknowns; k++) {
      jacobian[start + k] /= span;
    }
    return value / span;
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
          jacobian[row * unknowns + k] = sign;
          jacobian[row++ * unknowns + k - inputs] = -sign;
        }
      }
    }
  }

  double[] firstHessian() {
    return cost.firstHessian(unknowns);
  }
}
