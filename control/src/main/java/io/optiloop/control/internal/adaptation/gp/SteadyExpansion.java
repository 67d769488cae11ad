package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The model's steady outputs round the operating point, with their derivatives by the scaled inputs
 * and by the parameters. The second derivatives are differences, taken anew after a real move.
 */
final class SteadyExpansion {
  private static final double DIFFERENCE = 0.005;

  /** In scaled inputs, and a tenth of the parameters' prior standard deviations. */
  private static final double VALID = 0.01;

  private final ControlProblem problem;
  private final OpenLoopTrajectory model;
  private final int inputs;

  /** By input and output, the derivative of the sensitivities. */
  private final double[][][] bends;

  private double[] takenAt = {};
  private double[] firstState = {};

  SteadyExpansion(ControlProblem problem) {
    this.problem = problem;
    inputs = problem.inputs().size();
    int[] sources =
        IntStream.concat(
                IntStream.range(0, inputs), problem.learnt().stream().mapToInt(Parameter::index))
            .toArray();
    model = OpenLoopTrajectory.of(problem, sources);
    bends = new double[inputs][problem.outputs().size()][sources.length];
  }

  /** The sensitivities are by each input, and then by each parameter's constant. */
  Optional<OpenLoopTrajectory.Point> at(
      Observation seen, double[] near, ParameterPath path, double step) {
    double[] vector =
        problem.modelInputs(seen.intended(), seen.conditions(), path.values(path.base(), step));
    double[] slopes = path.weights(path.base(), step);
    double[] weights =
        Points.of(
            inputs + path.parameters.size(),
            c -> c < inputs ? problem.inputs().get(c).range() : slopes[c - inputs]);
    firstState = firstState.length == 0 ? near : firstState;
    Optional<OpenLoopTrajectory.Point> found = model.steady(near, vector, weights);
    double[] point = problem.scale(seen.intended());
    double[] distances = path.distances(path.base(), step);
    double[] place =
        Points.of(weights.length, c -> c < inputs ? point[c] : distances[c - inputs] / 10);
    if (found.isPresent() && (takenAt.length == 0 || Points.distance(place, takenAt) > VALID)) {
      takenAt = place;
      for (int i = 0; i < inputs; i++) {
        double change = point[i] > 0.5 ? -DIFFERENCE : DIFFERENCE;
        double[][] here = found.get().sensitivities();
        double[][] there =
            model
                .steady(found.get().state(), Points.moved(vector, i, change * weights[i]), weights)
                .map(OpenLoopTrajectory.Point::sensitivities)
                .orElse(here);
        Arrays.setAll(
            bends[i], o -> Points.of(weights.length, c -> (there[o][c] - here[o][c]) / change));
      }
    }
    return found;
  }

  /** The derivative of one of an output's sensitivities by a scaled input. */
  double bend(int output, int sensitivity, int input) {
    return bends[input][output][sensitivity];
  }

  /** The steady state at the run's first inputs, under the present conditions and parameters. */
  Optional<OpenLoopTrajectory.Point> atStart(Inputs first, Observation seen, ParameterPath path) {
    double step = (double) seen.step();
    double[] vector = problem.modelInputs(first, seen.conditions(), path.values(path.base(), step));
    return model.steady(firstState, vector, new double[inputs + path.parameters.size()]);
  }
}
