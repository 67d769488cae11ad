package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Windows for a model that hides its states. Each period begins at rest under unknown inputs, and
 * slopes are differences between whole simulations.
 */
final class HiddenWindows implements WindowModel {
  /** Of a standard deviation. */
  private static final double DIFFERENCE = 1e-2;

  private final ControlProblem problem;
  private final List<Parameter> parameters;
  private final Predictor model;

  HiddenWindows(ControlProblem problem) {
    this.problem = problem;
    parameters = problem.learnt();
    model = problem.model().predictor();
  }

  @Override
  public List<Span> layOut(PeriodRows period, int from, double[] distances) {
    double[] base = period.driving()[0];
    double[][] directions = new double[problem.inputs().size()][];
    Arrays.setAll(
        directions,
        i -> Points.moved(new double[base.length], i, problem.inputs().get(i).range() / 2));
    return List.of(new Span(period, 0, period.rows(), base, directions, false));
  }

  @Override
  public Optional<Response> simulate(
      Span span, double[] shift, double[] distances, boolean withSlopes) {
    double[][] outputs = outputs(span, shift, distances).orElse(null);
    if (outputs == null) {
      return Optional.empty();
    }
    int count = withSlopes ? shift.length + parameters.size() : 0;
    double[][][] slopes = new double[withSlopes ? span.rows() : 0][outputs[0].length][count];
    for (int c = 0; c < count; c++) {
      int j = c - shift.length;
      // At a bound only the other side shows a parameter's effect.
      boolean blocked =
          j >= 0
              && parameters.get(j).at(distances[j] + DIFFERENCE)
                  == parameters.get(j).at(distances[j]);
      double step = blocked ? -DIFFERENCE : DIFFERENCE;
      double[][] varied =
          (j < 0
                  ? outputs(span, Points.moved(shift, c, step), distances)
                  : outputs(span, shift, Points.moved(distances, j, step)))
              .orElse(outputs);
      for (int k = 0; k < outputs.length; k++) {
        for (int o = 0; o < outputs[k].length; o++) {
          slopes[k][o][c] = (varied[k][o] - outputs[k][o]) / step;
        }
      }
    }
    return Optional.of(new Response(span, shift, outputs, slopes, new double[0]));
  }

  private Optional<double[][]> outputs(Span span, double[] shift, double[] distances) {
    double[][] outputs = new double[span.rows()][problem.outputs().size()];
    boolean good = model.settle(WindowModel.vector(span.start(shift), parameters, distances));
    for (int k = 0; k < outputs.length && good; k++) {
      if (k > 0) {
        good =
            model.advance(
                WindowModel.vector(span.period().driving()[k - 1], parameters, distances));
      }
      model.outputs(WindowModel.vector(span.period().read()[k], parameters, distances), outputs[k]);
      good &= Ode.finite(outputs[k], outputs[k].length);
    }
    return good ? Optional.of(outputs) : Optional.empty();
  }
}
