package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.rates.RateCorrection;
import io.optiloop.control.internal.solvers.MultipleShooting;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** The best inputs over a whole run, for a model that is true and courses that are known. */
public final class BestSchedule {
  private static final int MAX_ITERATIONS = 150;

  /** In spans and reaches: what a schedule may miss its limits, its equations and its end by. */
  private static final double SLACK = 1e-3;

  /** Holds the end all but fixed, since no price of the last state is known. */
  private static final double END_CURVATURE = 1e6;

  private BestSchedule() {}

  /**
   * Improves on the inputs that a run had, from its start to the state that it ended in. Empty if
   * no schedule that keeps the limits was found.
   *
   * @param played the inputs from each sample on
   * @return the mean objective
   */
  public static OptionalDouble of(ControlProblem truth, List<double[]> played) {
    int horizon = played.size();
    int m = truth.inputs().size();
    EconomicStages.Basis exact = EconomicStages.Basis.plain(truth, Modifiers.Form.OUTPUTS, 0);
    EconomicStages stages =
        new EconomicStages(
            truth,
            new RateCorrection(truth, TransientHorizon.of(truth), false),
            exact,
            false,
            new double[m],
            horizon,
            1);
    Arrays.setAll(stages.conditions, k -> truth.conditionsAhead(k - 1, 1, truth.startConditions()));
    double[] first =
        OpenLoopTrajectory.of(truth, new int[0])
            .start(
                truth.modelInputs(truth.startInputs(), truth.startConditions()),
                new double[0],
                truth.settled())
            .map(point -> stages.scaled(point.state()))
            .orElse(null);
    if (first == null) {
      return OptionalDouble.empty();
    }
    MultipleShooting solver = new MultipleShooting(stages, horizon);
    IntStream.range(0, horizon)
        .forEach(
            k ->
                System.arraycopy(
                    Points.inside(truth.scale(played.get(k))),
                    0,
                    solver.point(k),
                    first.length,
                    m));
    solver.simulate(first);
    double[] end = Arrays.copyOf(solver.point(horizon), first.length);
    double[] curvature = Points.of(end.length, i -> END_CURVATURE);
    Status status =
        solver.solve(
            first,
            Points.inside(truth.scale(truth.startInputs())),
            new MultipleShooting.EndCost(end, new double[end.length], curvature),
            MAX_ITERATIONS);
    return status == Status.NOT_FINITE || Math.max(solver.excess(), solver.defect()) > SLACK
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            truth.economics().objective(solver.cost() / horizon * truth.scales().channels()[0]));
  }
}
