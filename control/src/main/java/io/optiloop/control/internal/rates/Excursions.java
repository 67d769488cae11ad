package io.optiloop.control.internal.rates;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;

/**
 * How far a model goes when each input in turn is held low and high for a time. A store has no
 * steady state to be scaled by, so these sizes take the place of the spans. Immutable.
 *
 * @param middles of the states, then the outputs, then the model's inputs
 * @param reaches half of each range; positive
 * @param paces the most that each state moves in a sample; positive
 */
public record Excursions(double[] middles, double[] reaches, double[] paces) {
  private static final double OFF_CENTRE = 0.4;

  /** What hardly moves in the model may still move by this share of its size in the plant. */
  private static final double LEAST_SHARE = 1e-3;

  public static Excursions of(ControlProblem problem, int samples) {
    OdeModel model = (OdeModel) problem.model();
    double[] scales = model.stateScales();
    int n = scales.length;
    int outputs = problem.outputs().size();
    OpenLoopTrajectory trajectory = OpenLoopTrajectory.of(problem, new int[0]);
    double[] first = problem.modelInputs(problem.startInputs(), problem.startConditions());
    DoubleSummaryStatistics[] seen = new DoubleSummaryStatistics[n + outputs + first.length];
    Arrays.setAll(seen, k -> new DoubleSummaryStatistics());
    double[] paces = Points.of(n, i -> LEAST_SHARE * scales[i] / samples);
    Optional<OpenLoopTrajectory.Point> start =
        trajectory.start(first, new double[0], problem.settled() && problem.stable());
    for (int trial = 0; trial < 2 * problem.inputs().size(); trial++) {
      double[] inputs =
          problem.unscale(
              Points.moved(
                  Points.of(problem.inputs().size(), j -> 0.5),
                  trial / 2,
                  trial % 2 == 0 ? -OFF_CENTRE : OFF_CENTRE));
      Optional<OpenLoopTrajectory.Point> point = start;
      for (int k = 0; k <= samples && point.isPresent(); k++) {
        double[] vector =
            problem.modelInputs(inputs, problem.conditionsAhead(0, k, problem.startConditions()));
        OpenLoopTrajectory.Point from = point.get();
        for (int v = 0; v < seen.length; v++) {
          seen[v].accept(
              v < n
                  ? from.state()[v]
                  : v < n + outputs ? from.outputs()[v - n] : vector[v - n - outputs]);
        }
        point = trajectory.advance(from, vector, new double[0]);
        point.ifPresent(
            to ->
                Arrays.setAll(
                    paces, i -> Math.max(paces[i], Math.abs(to.state()[i] - from.state()[i]))));
      }
    }
    double[] middles =
        Points.of(
            seen.length,
            v -> seen[v].getCount() == 0 ? 0 : (seen[v].getMin() + seen[v].getMax()) / 2);
    return new Excursions(
        middles,
        Points.of(
            seen.length,
            v -> {
              double size =
                  v < n
                      ? scales[v]
                      : v < n + outputs
                          ? problem.scales().outputs()[v - n]
                          : middles[v] == 0 ? 1 : Math.abs(middles[v]);
              double reach = (seen[v].getMax() - seen[v].getMin()) / 2;
              return reach > 0 || v < n + outputs ? Math.max(reach, LEAST_SHARE * size) : size / 2;
            }),
        paces);
  }
}
