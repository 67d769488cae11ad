package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Simulates the windows of a period, each from an unknown state. Parameters are given as their
 * distances from the model's values, in prior standard deviations. For one thread.
 */
interface WindowModel {
  /**
   * The rows from {@code from} up to {@code to}, which one simulation covers.
   *
   * @param base the expected start: a state, or the inputs at which a model with hidden states
   *     rests
   * @param directions the ways in which the start may differ, each by one standard deviation
   * @param unstable whether it ends because errors in the state grow
   */
  record Span(
      PeriodRows period, int from, int to, double[] base, double[][] directions, boolean unstable) {
    int rows() {
      return to - from;
    }

    double[] start(double[] shift) {
      double[] start = base;
      for (int j = 0; j < shift.length; j++) {
        start = Points.along(start, shift[j], directions[j]);
      }
      return start.clone();
    }
  }

  /**
   * A simulation, with a row of outputs for each of the span's.
   *
   * @param shift of the start, along each direction
   * @param slopes for each row and output, by the shifts and then by the parameters; no rows if
   *     they were not asked for
   * @param end the last state; empty if it is hidden
   */
  record Response(
      Span span, double[] shift, double[][] outputs, double[][][] slopes, double[] end) {
    /** An output's readings less the simulation, row by row; NaN where there is none. */
    double[] residuals(int output) {
      return Points.of(
          span.rows(), k -> span.period.readings()[span.from + k][output] - outputs[k][output]);
    }

    /** Those of the readings that are kept. */
    double[] keptResiduals(int output) {
      return IntStream.range(0, span.rows())
          .mapToDouble(k -> span.period.kept()[span.from + k][output] - outputs[k][output])
          .filter(Double::isFinite)
          .toArray();
    }
  }

  static WindowModel of(ControlProblem problem) {
    return problem.model() instanceof OdeModel equations
        ? new OdeWindows(problem, equations)
        : new HiddenWindows(problem);
  }

  /** Windows for the rows from one on. The readings before each may tell its start. */
  List<Span> layOut(PeriodRows period, int from, double[] distances);

  /** Empty if the model cannot be computed. */
  Optional<Response> simulate(Span span, double[] shift, double[] distances, boolean withSlopes);

  /** A copy of an input vector, with the parameters at these distances. */
  static double[] vector(double[] given, List<Parameter> parameters, double[] distances) {
    double[] vector = given.clone();
    for (int j = 0; j < parameters.size(); j++) {
      vector[parameters.get(j).index()] = parameters.get(j).at(distances[j]);
    }
    return vector;
  }

  /** How fast each parameter changes with its distance. */
  static double[] weights(List<Parameter> parameters, double[] distances) {
    return Points.of(parameters.size(), j -> parameters.get(j).slope(distances[j]));
  }
}
