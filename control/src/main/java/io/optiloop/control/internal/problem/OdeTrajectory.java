package io.optiloop.control.internal.problem;

import io.optiloop.models.internal.ode.IntervalMap;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.Arrays;
import java.util.Optional;

/** The trajectory of a model with open equations, by its interval map. */
final class OdeTrajectory implements OpenLoopTrajectory {
  private final Ode ode;
  private final IntervalMap map;
  private final int[] sources;
  private final double sample;
  private final int n;
  private final double[] given;
  private final double[] byState;
  private final double[] byInput;

  OdeTrajectory(ControlProblem problem, OdeModel model, int[] sources) {
    this.sources = sources;
    ode = model.ode();
    map = model.intervalMap();
    given = model.startState();
    sample = problem.sample();
    n = ode.states().size();
    byState = new double[ode.outputCount() * n];
    byInput = new double[ode.outputCount() * ode.inputCount()];
  }

  @Override
  public Optional<Point> start(double[] inputs, double[] weights, boolean settled) {
    return settled
        ? steady(given, inputs, weights)
        : read(given, new double[sources.length][n], inputs, weights);
  }

  @Override
  public Optional<Point> advance(Point from, double[] inputs, double[] weights) {
    double[] state = from.state().clone();
    double[][] tangents =
        Arrays.stream(from.tangents(), 0, sources.length)
            .map(double[]::clone)
            .toArray(double[][]::new);
    return n == 0 || map.advance(state, inputs, sample, sources, weights, tangents)
        ? read(state, tangents, inputs, weights)
        : Optional.empty();
  }

  @Override
  public Optional<Point> steady(double[] near, double[] inputs, double[] weights) {
    double[] state = near.clone();
    double[][] tangents = new double[sources.length][n];
    return n == 0 || map.settle(state, inputs, sources, weights, tangents)
        ? read(state, tangents, inputs, weights)
        : Optional.empty();
  }

  @Override
  public void adaptSteps() {
    map.adaptSteps();
  }

  @Override
  public boolean rewinds() {
    return true;
  }

  private Optional<Point> read(
      double[] state, double[][] tangents, double[] inputs, double[] weights) {
    double[] outputs = new double[ode.outputCount()];
    ode.hold(inputs);
    ode.outputs(state, outputs, byState, byInput);
    double[][] sensitivities = new double[outputs.length][sources.length];
    for (int o = 0; o < outputs.length; o++) {
      for (int c = 0; c < sources.length; c++) {
        double sum = weights[c] * byInput[o * inputs.length + sources[c]];
        for (int i = 0; i < n; i++) {
          sum += byState[o * n + i] * tangents[c][i];
        }
        sensitivities[o][c] = Double.isFinite(sum) ? sum : 0;
      }
    }
    return Optional.of(new Point(state, tangents, outputs, sensitivities))
        .filter(point -> Ode.finite(outputs, outputs.length));
  }
}
