package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import io.optiloop.orchestrator.internal.record.History;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a run gained over leaving the inputs at their start values. A saved cost is a gain too.
 *
 * @param steady in the objective's unit, between the steady states at the end
 * @param total over the run, like the total objective
 * @param startObjective the steady objective of the start inputs under the final conditions
 * @param startFeasible whether that steady state meets the constraints
 */
public record Gain(
    @Nullable Double steady,
    @Nullable Double total,
    @Nullable Double startObjective,
    @Nullable Boolean startFeasible) {
  static Gain of(
      Setup setup,
      History history,
      SteadyCourse course,
      SteadyOptimizer unmoved,
      @Nullable Baseline baseline) {
    ControlProblem problem = setup.problem();
    double sign = problem.economics().maximize() ? 1 : -1;
    double start = course.instead(unmoved, entry -> problem.startInputs());
    // Evaluations leave out the transients, which the baseline has.
    double total =
        baseline == null || history instanceof EvaluationHistory
            ? Double.NaN
            : total(setup, history.objectiveSum() - baseline.objectiveSum());
    return new Gain(
        known(sign * (course.reached() - start)),
        known(sign * total),
        known(start),
        unmoved
            .at(problem.startInputs(), course.last().conditions())
            .map(Optimum::feasible)
            .orElse(null));
  }

  /** For a run that need not end at rest. */
  static @Nullable Gain overTime(Setup setup, History history, BooleanSupplier cancelled) {
    // A store that is left alone runs empty or over, and that is no rival.
    try (Baseline baseline = setup.problem().stable() ? Baseline.play(setup, cancelled) : null) {
      return baseline == null
          ? null
          : new Gain(
              null,
              known(
                  setup
                      .problem()
                      .economics()
                      .objective(total(setup, baseline.objectiveSum() - history.objectiveSum()))),
              null,
              null);
    }
  }

  /**
   * An integral over samples, in the time that the objective is a rate of; for batches, their sum.
   */
  static double total(Setup setup, double sum) {
    return setup.filled().batches().isPresent()
        ? sum
        : sum
            * setup.problem().sample()
            / (Objects.requireNonNull(setup.filled().objective().per()).toNanos() / 1e9);
  }

  static @Nullable Double known(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
