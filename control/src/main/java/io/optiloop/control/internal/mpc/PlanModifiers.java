package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The modifiers and margins along a plan. They describe the steady state, which nearer points have
 * reached only in part.
 */
final class PlanModifiers {
  private final int inputs;
  private final int moves;

  /** By point, for each move up to it: its share in a modifier, and in a margin. */
  private final double[][] shares;

  private final double[][] earlyShares;
  private final double[] distance;
  private final double[] slope;

  /** Of each channel, at the present inputs. */
  private final double[] restingMargins;

  /** For each modifier, its value at each move, and its slope by each unknown. */
  private final double[][] values;

  private final double[][] slopes;

  /** The plan's steps from the origin. */
  private final double[] steps;

  private Modifiers modifiers;

  PlanModifiers(PlanTimes times, ControlProblem problem) {
    inputs = problem.inputs().size();
    moves = times.moves();
    shares = shares(times, 1);
    // A step counts in a margin twice as soon as the model expects it.
    earlyShares = shares(times, 2);
    distance = new double[inputs];
    slope = new double[inputs];
    steps = new double[moves * inputs];
    restingMargins = new double[problem.economics().channels()];
    values = new double[Math.max(restingMargins.length, problem.outputs().size())][moves];
    slopes = new double[values.length][steps.length];
    modifiers = Modifiers.zero(Modifiers.Form.OUTPUTS, problem);
  }

  private static double[][] shares(PlanTimes times, double speed) {
    return IntStream.range(0, times.points().length)
        .mapToObj(
            point ->
                Points.of(
                    times.moveBefore(point) + 1,
                    move ->
                        Math.min(1, speed * times.arrived(move, point))
                            - Math.min(1, speed * times.arrived(move + 1, point))))
        .toArray(double[][]::new);
  }

  void pose(Modifiers corrections) {
    modifiers = corrections;
    Arrays.setAll(restingMargins, corrections::backOff);
  }

  Modifiers.Form form() {
    return modifiers.form();
  }

  /** Takes the plan that the calls below are about. */
  void moveTo(double[] plan, double[] origin) {
    for (int move = 0; move < moves; move++) {
      for (int i = 0; i < inputs; i++) {
        distance[i] = plan[move * inputs + i] - origin[i];
        steps[move * inputs + i] = distance[i];
      }
      for (int index = 0; index < modifiers.offsets().size(); index++) {
        values[index][move] = modifiers.at(index, distance, slope);
        System.arraycopy(slope, 0, slopes[index], move * inputs, inputs);
      }
    }
  }

  double value(int index, int point) {
    return Vectors.dot(shares[point], values[index]);
  }

  /** Adds a multiple of that value's derivatives by the unknowns to a row. */
  void addSlopes(double factor, int index, int point, double[] row) {
    double[] own = slopes[index];
    for (int move = 0; move < shares[point].length; move++) {
      Vectors.add(factor * shares[point][move], own, move * inputs, row, move * inputs, inputs);
    }
  }

  double margin(int channel, int point) {
    if (!hasMargin(channel)) {
      return 0;
    }
    double[] early = earlyShares[point];
    for (int i = 0; i < inputs; i++) {
      double sum = 0;
      for (int move = 0; move < early.length; move++) {
        sum += early[move] * steps[move * inputs + i];
      }
      distance[i] = sum;
    }
    double margin = modifiers.backOff(channel, distance, slope);

    // Half of the margin at rest is room for the transients of moves along a limit.
    return point == shares.length - 1 ? margin : margin - restingMargins[channel] / 2;
  }

  /** Adds the derivatives of the margin that was last asked for to a row. */
  void addMarginSlopes(int channel, int point, double[] row) {
    double[] early = earlyShares[point];
    for (int i = 0; hasMargin(channel) && i < inputs; i++) {
      for (int move = 0; move < early.length; move++) {
        row[move * inputs + i] += early[move] * slope[i];
      }
    }
  }

  private boolean hasMargin(int channel) {
    return channel > 0 && modifiers.margins().size() > 0;
  }
}
