package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.EvaluationHistory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a steady-state run, whose rows are plant evaluations.
 *
 * @param probes those made only for the sake of a gradient or a regression
 * @param infeasible those that break a constraint
 * @param bestObjective of the feasible ones under the final conditions, free of noise
 * @param bestGap from there to the plant's optimum, in percent
 * @param toOptimum how many had been made at the first feasible one within 0.5% of the optimum
 */
public record Evaluations(
    long count,
    long probes,
    long infeasible,
    @Nullable Double bestObjective,
    @Nullable Map<String, Double> bestInputs,
    @Nullable Double bestGap,
    @Nullable Long toOptimum,
    Course course) {
  /** A scaled step under this length is no move. */
  private static final double STILL = 1e-3;

  private static final int JUDGED = 6;

  /** What the last iterates do. */
  public enum Course {
    CONVERGED,
    /** Too few to tell, or still on their way, or kept astir by noise or on purpose. */
    MOVING,
    /** They jump to and fro, by steps that do not shrink. */
    CYCLING,
    /** They run away from the optimum, or have done so until a bound stopped them. */
    DIVERGING
  }

  static Evaluations of(
      ControlProblem problem, EvaluationHistory history, @Nullable Scores scores) {
    Entry best = history.best();
    List<Entry> entries = history.entries();
    Long reached = null;
    for (int k = entries.size() - 1; scores != null && history.stride() == 1 && k >= 0; k--) {
      Entry entry = entries.get(k);
      if (entry.feasible()
          && scores.scale().gap(entry.objective(), scores.best()[k]) <= Scores.BAND) {
        reached = k + 1L;
      }
    }
    return new Evaluations(
        history.rows(),
        history.probes(),
        history.infeasible(),
        best == null ? null : best.objective(),
        best == null ? null : Summary.named(problem.inputNames(), best.inputs()),
        best == null || scores == null
            ? null
            : scores.scale().gap(best.objective(), scores.optimum().objective()),
        reached,
        course(problem, history, scores));
  }

  private static Course course(
      ControlProblem problem, EvaluationHistory history, @Nullable Scores scores) {
    List<Entry> iterates = history.iterates();
    List<double[]> points = iterates.stream().map(entry -> problem.scale(entry.inputs())).toList();
    if (points.size() < 3) {
      return Course.MOVING;
    }
    List<double[]> steps =
        IntStream.range(Math.max(1, points.size() - JUDGED), points.size())
            .mapToObj(k -> Points.minus(points.get(k), points.get(k - 1)))
            .toList();
    double last = Points.length(steps.get(steps.size() - 1));
    boolean persists =
        steps.size() == JUDGED && last > 1e-6 && last > 0.95 * Points.length(steps.get(1));
    if (scores != null && scores.optimum().feasible()) {
      double[] optimum = problem.scale(scores.optimum().inputs());
      double[] away =
          points.stream().mapToDouble(point -> Points.distance(point, optimum)).toArray();
      // The last stretch in which the iterates never came nearer.
      int from = away.length - 1;
      while (from > 0 && away[from - 1] <= away[from] + 1e-9) {
        from--;
      }
      boolean left = away.length - from > JUDGED && away[away.length - 1] > 2 * away[from] + STILL;
      boolean stuck =
          last < STILL
              && Arrays.stream(iterates.get(away.length - 1).violations())
                  .anyMatch(percent -> percent > 1);
      if (left && (persists || stuck)) {
        return Course.DIVERGING;
      }
    }
    boolean reverses =
        IntStream.range(1, steps.size())
            .allMatch(
                k ->
                    Vectors.dot(steps.get(k), steps.get(k - 1))
                        < -0.9 * Points.length(steps.get(k)) * Points.length(steps.get(k - 1)));
    if (persists && reverses && last > STILL && (scores == null || scores.settled() == null)) {
      return Course.CYCLING;
    }
    return last < STILL && Points.length(steps.get(steps.size() - 2)) < 2 * STILL
        ? Course.CONVERGED
        : Course.MOVING;
  }
}
