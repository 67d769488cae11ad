package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.iteration.RtoSettings;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import io.optiloop.orchestrator.internal.record.History;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a simulated plant's steady states say of a finished run.
 *
 * @param scores null if the optimum is not known
 * @param doubt why not, if steady states were found all the same or the plant failed
 * @param steadyObjective the mean of the last samples
 * @param probeCost what those samples' probes take from it
 */
public record Assessment(
    @Nullable Scores scores,
    @Nullable String doubt,
    @Nullable Double steadyObjective,
    @Nullable Gain gain,
    @Nullable Double probeCost,
    @Nullable Landscape landscape,
    @Nullable Schedule schedule,
    @Nullable Campaign campaign) {
  public static final Assessment NONE =
      new Assessment(null, null, null, null, null, null, null, null);

  /** A steady state that is better by less than this, in percent, ties with the optimum. */
  private static final double TIE = 0.01;

  /** The time constants for which a plant must stand still to be at rest. */
  private static final double REST = 5;

  /**
   * Searches on the plant as the run has left it, and on one that was left at the start inputs,
   * since the run may have taken its own to a state from which there is no way back.
   *
   * @param pictures whether to compute what only a report needs
   */
  public static Assessment of(
      Setup setup,
      SteadyPlant ended,
      History history,
      boolean pictures,
      BooleanSupplier cancelled) {
    if (history.ending().isEmpty()) {
      return NONE;
    }
    if (history instanceof BatchHistory batches) {
      return new Assessment(null, null, null, null, null, null, null, Campaign.of(setup, batches));
    }
    if (setup.plansOverTime()) {
      return new Assessment(
          null,
          null,
          null,
          Gain.overTime(setup, history, cancelled),
          null,
          null,
          Schedule.of(setup, history),
          null);
    }
    ControlProblem problem = setup.problem();
    Entry last = history.entries().get(history.entries().size() - 1);
    boolean ageing = ended.holdAge(last.positions(), last.conditions());
    SteadyOptimizer own = new SteadyOptimizer(problem, ended);
    SteadyCourse course = new SteadyCourse(problem, own, history);
    Double probeCost = probeCost(problem, course, own);
    try (Baseline baseline = Baseline.play(setup, cancelled)) {
      SteadyPlant plant = baseline == null || ageing ? ended : baseline.steady();
      Gain gain = Gain.of(setup, history, course, new SteadyOptimizer(problem, plant), baseline);
      Optimum optimum = plant.optimum(last.conditions()).orElse(null);
      boolean whole = pictures || history instanceof EvaluationHistory;
      Scores scores = null;
      // Scoring goes back through the run, and may come upon a better place to search from.
      for (int pass = 0; pass < 2 && (pass == 0 || beaten(problem, course, scores)); pass++) {
        Optimum near =
            course
                .best()
                .flatMap(from -> own.refine(from.inputs(), last.conditions()))
                .orElse(null);
        if (near != null && (optimum == null || beats(problem, near, optimum))) {
          optimum = near;
          plant = ended;
        }
        scores =
            optimum == null
                ? null
                : Scores.of(
                    problem, course, new SteadyOptimizer(problem, plant), optimum, ageing, whole);
      }
      String doubt = scores == null ? plant.failure().orElse(null) : doubt(problem, course, scores);
      Double reached = Gain.known(course.reached());
      if (scores == null || doubt != null) {
        return new Assessment(null, doubt, reached, gain, probeCost, null, null, null);
      }
      if (pictures && setup.methods().controller().settings() instanceof RtoSettings) {
        scores =
            scores.with(
                Analysis.of(problem, plant, scores.optimum(), last.conditions()).orElse(null));
      }
      return new Assessment(
          scores,
          null,
          reached,
          gain,
          probeCost,
          pictures
              ? Landscape.of(problem, plant, scores.optimum().inputs(), last.conditions())
                  .orElse(null)
              : null,
          null,
          null);
    }
  }

  /** Unknown where a valve sticks, since it might not have gone to the intended inputs. */
  private static @Nullable Double probeCost(
      ControlProblem problem, SteadyCourse course, SteadyOptimizer plant) {
    List<Entry> ending = Arrays.stream(course.end).mapToObj(course.entries::get).toList();
    return ending.stream().allMatch(entry -> Arrays.equals(entry.inputs(), entry.positions()))
            && ending.stream().anyMatch(entry -> !Arrays.equals(entry.inputs(), entry.intended()))
        ? Gain.known(
            problem
                .economics()
                .objective(course.reached() - course.instead(plant, Entry::intended)))
        : null;
  }

  /** Whether a feasible steady state is better than another by more than rounding. */
  private static boolean beats(ControlProblem problem, Optimum rival, Optimum optimum) {
    return rival.feasible()
        && (!optimum.feasible()
            || lead(problem, rival.objective(), optimum) > 1e-7 * problem.scales().channels()[0]);
  }

  private static double lead(ControlProblem problem, double objective, Optimum optimum) {
    return problem.economics().objective(optimum.objective() - objective);
  }

  private static boolean beaten(
      ControlProblem problem, SteadyCourse course, @Nullable Scores scores) {
    return scores != null
        && course
            .best()
            .filter(rival -> beats(problem, rival, scores.optimum()))
            .filter(
                rival ->
                    !scores.optimum().feasible()
                        || scores.scale().gap(rival.objective(), scores.optimum().objective())
                            > TIE)
            .isPresent();
  }

  private static @Nullable String doubt(
      ControlProblem problem, SteadyCourse course, Scores scores) {
    if (beaten(problem, course, scores)) {
      return "the run itself came to a better steady state than the search for it could find";
    }
    Entry last = course.last();
    long from = last.step() - (long) Math.max(History.TAIL, REST * problem.tau());
    List<Entry> resting = course.entries.stream().filter(entry -> entry.step() >= from).toList();
    if (from < 0
        || !resting.stream()
            .allMatch(
                entry ->
                    entry.feasible() && Arrays.equals(entry.conditions(), last.conditions()))) {
      return null;
    }
    DoubleSummaryStatistics leads =
        resting.stream()
            .mapToDouble(entry -> lead(problem, entry.objective(), scores.optimum()))
            .summaryStatistics();
    // An ageing plant was better a while ago than it can be now.
    return !scores.ageing()
            && leads.getMin() > Scores.BAND / 100 * scores.scale().at(scores.optimum().objective())
            && leads.getMax() < 2 * leads.getMin()
        ? "the run ends, all but at rest, better off than any steady state that was found. The"
            + " plant may change slowly"
        : null;
  }
}
