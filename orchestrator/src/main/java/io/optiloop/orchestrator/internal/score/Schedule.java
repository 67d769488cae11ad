package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.mpc.BestSchedule;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.steady.Equilibria;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.History;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * How a run that plans over time compares. Each figure is a mean of the objective, and null if it
 * could not be computed.
 *
 * @param bestSteady of the plant's best steady state under the run's mean conditions
 * @param bestSchedule of the best inputs that were found with the plant and all courses known, from
 *     the same start to the same end state
 */
public record Schedule(double mean, @Nullable Double bestSteady, @Nullable Double bestSchedule) {
  static Schedule of(Setup setup, History history) {
    long end = (history.count() - 1) * setup.sample();
    double mean = history.objectiveSum() / (history.count() - 1);
    double[] conditions =
        setup.timelines().stream().mapToDouble(timeline -> timeline.mean(0, end)).toArray();
    Setup truth = setup.plantAsModel().get().orElse(null);
    if (truth == null) {
      try (SteadyPlant plant = new SteadyPlant(setup)) {
        return new Schedule(
            mean, setup.problem().stable() ? objective(plant.optimum(conditions)) : null, null);
      }
    }
    try (truth) {
      List<double[]> played =
          history.entries().stream().limit(history.count() - 1).map(Entry::positions).toList();
      OptionalDouble best =
          history.stride() == 1 ? BestSchedule.of(truth.problem(), played) : OptionalDouble.empty();
      return new Schedule(
          mean,
          objective(Equilibria.best(truth.problem(), conditions)),
          best.isPresent() ? Double.valueOf(best.getAsDouble()) : null);
    }
  }

  private static @Nullable Double objective(Optional<Optimum> optimum) {
    return optimum.filter(Optimum::feasible).map(Optimum::objective).orElse(null);
  }

  /** By how much the run falls short of the best schedule, in percent of that. */
  @Nullable Double gap(Economics economics) {
    return bestSchedule == null ? null : Summary.shortfall(economics, mean, bestSchedule);
  }
}
