package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyOptimizer;

/**
 * What a gap is a percentage of: the optimum, but at most twice what the inputs can change the
 * objective by. A large fixed cost or constant then makes no run look better, while an ordinary
 * profit keeps its plain percentage.
 *
 * @param spread how much the plant's steady objective varies within the inputs' bounds
 * @param span the model's guess at that, for an optimum or a spread of zero
 */
public record GapScale(double spread, double span) {
  private static final double ZERO = 1e-8;
  private static final double MAX_SPREADS = 2;

  static GapScale of(
      ControlProblem problem, SteadyOptimizer plant, Optimum optimum, double[] conditions) {
    return new GapScale(
        plant.spread(optimum, conditions, Math.abs(optimum.objective()) / MAX_SPREADS),
        problem.scales().channels()[0]);
  }

  public double at(double optimum) {
    double size =
        spread < ZERO * span
            ? Math.abs(optimum)
            : Math.min(Math.abs(optimum), MAX_SPREADS * spread);
    return size < ZERO * span ? span : size;
  }

  /** In percent. */
  double gap(double reached, double optimum) {
    return 100 * Math.abs(reached - optimum) / at(optimum);
  }
}
