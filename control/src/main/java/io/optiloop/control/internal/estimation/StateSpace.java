package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.ode.IntervalMap;
import io.optiloop.models.internal.ode.ObservableStates;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.Arrays;
import java.util.List;

/** What both state estimators need of the model's equations. Belongs to one thread. */
final class StateSpace {
  final Ode ode;
  final IntervalMap map;
  final double[] scales;
  final int size;
  private final ControlProblem problem;
  private final int outputs;

  StateSpace(ControlProblem problem) {
    this.problem = problem;
    OdeModel model = Weights.equations(problem);
    ode = model.ode();
    map = model.intervalMap();
    scales = model.stateScales();
    size = scales.length;
    outputs = problem.outputs().size();
  }

  double[] start() {
    double[] given = Weights.equations(problem).startState();
    double[] inputs = problem.modelInputs(problem.startInputs(), problem.startConditions());
    double[] state = given.clone();
    boolean moved =
        problem.settled()
            && problem.stable()
            && map.advance(state, inputs, new double[size], 20 * problem.tau() * problem.sample());
    return moved ? state : given;
  }

  /** Gives the outputs, and returns their derivatives by the state. */
  double[][] outputs(double[] state, double[] inputs, double[] values) {
    double[] byState = new double[outputs * size];
    ode.hold(inputs);
    ode.outputs(state, values, byState, new double[outputs * inputs.length]);
    double[][] rows = new double[outputs][];
    Arrays.setAll(rows, o -> Arrays.copyOfRange(byState, o * size, (o + 1) * size));
    return rows;
  }

  /**
   * So many sums of the states that the outputs show; none if that is as many as there are states.
   */
  List<double[]> observable(double[] state, int count) {
    if (count >= size) {
      return List.of();
    }
    // At a bound a flow may be shut, and hide what lies upstream.
    double[] middle = problem.unscale(Points.of(problem.inputs().size(), i -> 0.5));
    double sample = problem.sample();
    double decay = Weights.equations(problem).decayTime();
    return ObservableStates.of(
        ode,
        state,
        problem.modelInputs(middle, problem.startConditions()),
        scales,
        sample / 4,
        4 * Math.max(sample, Double.isFinite(decay) ? decay : problem.tau() * sample),
        count);
  }

  /** The estimate for a state, which is first brought inside its bounds. */
  Estimate estimate(double[] state, double[] drift, double[] inputs, Outcome outcome) {
    double[] bounded = new double[size];
    for (int i = 0; i < size; i++) {
      Variable variable = ode.states().get(i);
      bounded[i] = Math.max(variable.min(), Math.min(variable.max(), state[i]));
    }
    double[] values = new double[outputs];
    ode.hold(inputs);
    ode.outputs(bounded, values);
    return new Estimate(
        new ValueVector(bounded),
        new ValueVector(drift),
        ValueVector.NONE,
        new Outputs(new double[outputs]),
        new Outputs(values),
        outcome);
  }
}
