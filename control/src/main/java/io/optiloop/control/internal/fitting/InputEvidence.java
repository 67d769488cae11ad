package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * What a history says about one input.
 *
 * @param low the least value that the plant has had time to feel
 * @param high the greatest
 * @param doubt the uncertainty of its effect on the objective and the constraints if the model is
 *     not believed, as a share of that with no data
 */
public record InputEvidence(double low, double high, double doubt, Finding finding) {
  /** The data must at least halve the doubt. Two inputs that move as one leave 0.71 of it. */
  private static final double TOO_LITTLE = 0.5;

  /** Of the range, and of the input's own variance. */
  private static final double STILL = 0.01;

  private static final double DEPENDENT = 0.1;

  /** Whether the data show the input's effect, or else why not. */
  public enum Finding {
    ENOUGH,
    HARDLY_MOVED,
    MOVED_WITH_OTHERS,
    LOST_IN_NOISE
  }

  static List<InputEvidence> of(
      ControlProblem problem,
      Calibration fit,
      Discrepancy discrepancy,
      VisitedRegion region,
      double[] conditions) {
    double[] precisions = fit.precisions(fit.sizes().withOffset(1).withShape(1), 1);
    FitPosterior unbelieving = new FitPosterior(fit.equations(), precisions);
    FittedPlant plant = new FittedPlant(problem, fit, discrepancy, conditions);
    double[] middle = Points.of(problem.inputs().size(), i -> discrepancy.input(i, 0));
    List<WindowModel.Response> responses = fit.equations().responses;
    double[][] last = responses.get(responses.size() - 1).outputs();
    Function<double[], double[][]> slopes =
        inputs ->
            plant.at(inputs).orElseGet(() -> plant.around(inputs, last[last.length - 1])).slopes();
    List<InputEvidence> all = new ArrayList<>();
    for (int i = 0; i < middle.length; i++) {
      double step = STILL * problem.inputs().get(i).range();
      double[][] here = slopes.apply(middle);
      double[][] there = slopes.apply(Points.moved(middle, i, step));
      double doubt = 0;
      for (int c = 0; c < here.length; c++) {
        double[] effect = Points.minus(there[c], here[c]);
        double prior =
            Vectors.dot(effect, Points.of(effect.length, k -> effect[k] / precisions[k]));
        double left = Vectors.dot(effect, unbelieving.covariances(effect));
        doubt = prior > 0 ? Math.max(doubt, Math.sqrt(left / prior)) : doubt;
      }
      double[] visited = region.visited(i);
      boolean still = visited[1] - visited[0] < STILL;
      all.add(
          new InputEvidence(
              rounded(discrepancy.input(i, visited[0]), step),
              rounded(discrepancy.input(i, visited[1]), step),
              doubt,
              still
                  ? Finding.HARDLY_MOVED
                  : doubt <= TOO_LITTLE
                      ? Finding.ENOUGH
                      : region.independence(i) < DEPENDENT
                          ? Finding.MOVED_WITH_OTHERS
                          : Finding.LOST_IN_NOISE));
    }
    return all;
  }

  private static double rounded(double value, double step) {
    return Math.abs(value) < 1e-9 * step ? 0 : value;
  }
}
