package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.iteration.BatchProfile;
import io.optiloop.control.internal.iteration.BatchSettings;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.Excess;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a run of batches came to.
 *
 * @param first the first batch's objective
 * @param last the mean of the last quarter of the batches
 * @param best of the best profile with as many steps, found with the plant as the model; null if
 *     none was
 * @param offLimits the batches that broke a limit by more than its sensor's noise excuses
 */
public record Campaign(
    long count, double first, double last, @Nullable Double best, long offLimits) {
  static Campaign of(Setup setup, BatchHistory history) {
    List<BatchHistory.Batch> all = history.finished();
    Economics economics = setup.problem().economics();
    return new Campaign(
        all.size(),
        all.get(0).end().objective(),
        history.ending().stream().mapToDouble(Entry::objective).average().orElseThrow(),
        best(setup, all.get(all.size() - 1).end().conditions())
            .filter(Optimum::feasible)
            .map(Optimum::objective)
            .orElse(null),
        all.stream()
            .filter(
                batch ->
                    IntStream.range(0, batch.worst().size())
                        .anyMatch(
                            c -> {
                              Excess excess = batch.worst().get(c).excesses().get(c);
                              return economics.violation(c + 1, excess.value())
                                  > excess.allowedOnce();
                            }))
            .count());
  }

  /** Empty if the plant cannot serve as a model. */
  static Optional<Optimum> best(Setup setup, double[] conditions) {
    return setup
        .plantAsModel()
        .get()
        .flatMap(
            truth -> {
              try (truth) {
                ControlProblem problem = profile(setup, truth.problem()).problem();
                SteadyOptimizer optimizer =
                    new SteadyOptimizer(problem, SteadyMap.ofModel(problem));
                return Stream.of(
                        problem.startInputs(),
                        problem.unscale(Points.of(problem.inputs().size(), k -> 0.5)))
                    .flatMap(start -> optimizer.refine(start, conditions).stream())
                    .min(optimizer.bestFirst());
              }
            });
  }

  private static BatchProfile profile(Setup setup, ControlProblem problem) {
    int moves =
        Objects.requireNonNull(((BatchSettings) setup.methods().controller().settings()).moves());
    return new BatchProfile(problem, setup.filled().batches().orElseThrow(), moves);
  }

  @Nullable Double gap(Economics economics) {
    return best == null ? null : Summary.shortfall(economics, last, best);
  }
}
