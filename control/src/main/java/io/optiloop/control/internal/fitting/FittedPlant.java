package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.models.internal.ode.Ode;
import java.util.List;
import java.util.Optional;

/** The plant's steady state as a fit expects it, under the conditions at the history's end. */
final class FittedPlant {
  /** The time constants after which advice has had its effect. */
  private static final int SETTLED = 3;

  /**
   * The cost and each constraint's excess at some inputs.
   *
   * @param slopes of each, by the fit's unknowns
   * @param wanders the variance that the outputs' wander gives each
   */
  record Channels(double[] outputs, double[] values, double[][] slopes, double[] wanders) {}

  private final ControlProblem problem;
  private final Calibration fit;
  private final Discrepancy discrepancy;
  private final double[] conditions;
  private final Economics economics;
  private final OpenLoopTrajectory model;
  private final double[] near;
  private final double[] wander;

  FittedPlant(
      ControlProblem problem, Calibration fit, Discrepancy discrepancy, double[] conditions) {
    this.problem = problem;
    this.fit = fit;
    this.discrepancy = discrepancy;
    this.conditions = conditions;
    economics = problem.economics();
    model =
        OpenLoopTrajectory.of(
            problem, problem.learnt().stream().mapToInt(Parameter::index).toArray());
    List<WindowModel.Response> responses = fit.equations().responses;
    near = responses.get(responses.size() - 1).end();
    wander = new double[problem.outputs().size()];
    for (int s = 0; s < fit.noises().size(); s++) {
      wander[fit.noises().get(s).output()] = fit.equations().wander(s, SETTLED * problem.tau());
    }
  }

  /** Empty if the model has no steady state there. */
  Optional<Channels> at(double[] inputs) {
    List<Parameter> parameters = problem.learnt();
    return model
        .steady(
            near,
            WindowModel.vector(
                problem.modelInputs(inputs, conditions), parameters, fit.distances()),
            WindowModel.weights(parameters, fit.distances()))
        .map(point -> channels(inputs, point.outputs(), point.sensitivities()))
        .filter(found -> Ode.finite(found.values, found.values.length));
  }

  /** Likewise from outputs that are known, as if no parameter moved them. */
  Channels around(double[] inputs, double[] outputs) {
    return channels(inputs, outputs, new double[outputs.length][problem.learnt().size()]);
  }

  private Channels channels(double[] inputs, double[] modelled, double[][] byParameter) {
    double[] terms = discrepancy.steady(discrepancy.signals(inputs, conditions));
    double[] outputs = Points.along(Points.along(modelled, 1, fit.correction(terms)), 1, wander);
    double[] values = new double[economics.channels()];
    economics.evaluate(inputs, outputs, conditions, values);
    double[][] slopes = new double[values.length][fit.equations().point.length];
    double[] wanders = new double[values.length];
    int count = problem.learnt().size();
    for (int c = 0; c < values.length; c++) {
      for (int o = 0; o < outputs.length; o++) {
        Vectors.add(economics.byOutput(c, o), byParameter[o], 0, slopes[c], 0, count);
      }
      for (int s = 0; s < fit.noises().size(); s++) {
        ResidualNoise noise = fit.noises().get(s);
        double weight = economics.byOutput(c, noise.output());
        Vectors.add(
            weight * noise.span(), terms, 0, slopes[c], count + s * terms.length, terms.length);
        wanders[c] += Math.pow(weight * noise.wanderWithin(fit.rows()), 2);
      }
    }
    return new Channels(outputs, values, slopes, wanders);
  }

  /** For a search that minds neither the data's reach nor the uncertainty. */
  SteadyMap map() {
    return (inputs, ignored, outputs, gains) -> {
      Optional<Channels> here = at(inputs);
      for (int i = 0; i < inputs.length && here.isPresent(); i++) {
        Input input = problem.inputs().get(i);
        double step = (input.scale(inputs[i]) > 0.5 ? -1e-5 : 1e-5) * input.range();
        double[] there = at(Points.moved(inputs, i, step)).or(() -> here).orElseThrow().outputs;
        for (int o = 0; o < outputs.length; o++) {
          outputs[o] = here.get().outputs[o];
          gains[o * inputs.length + i] = (there[o] - outputs[o]) / step;
        }
      }
      return here.isPresent();
    };
  }
}
