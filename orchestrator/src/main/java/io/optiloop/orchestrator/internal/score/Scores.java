package io.optiloop.orchestrator.internal.score;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Optimum;
import io.optiloop.control.internal.steady.SteadyOptimizer;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.Excess;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How near the plant's true optimum a run came.
 *
 * @param optimum under the last sample's conditions
 * @param steady the steady objective of each entry of the history; NaN where it was not needed
 * @param best the optimal objective at each entry; NaN where it was not needed
 * @param gap in percent of the scale, and no less than the percentage by which a limit is broken
 * @param settled the step from which the run stays near the optimum and within the limits; null if
 *     none
 * @param withinLimits whether the last samples keep the limits, and their steady states too
 * @param followed whether plant and conditions changed seldom enough for settling to be judged
 * @param ageing whether the steady states are those of the plant's age at the end
 * @param analysis for a report of steady-state optimization
 */
public record Scores(
    Optimum optimum,
    double[] steady,
    double[] best,
    GapScale scale,
    double gap,
    @Nullable Long settled,
    boolean withinLimits,
    boolean followed,
    boolean ageing,
    @Nullable Analysis analysis) {
  /** The band round the optimum in which a run counts as settled, in percent. */
  static final double BAND = 0.5;

  /** Beyond this many different conditions, only the last samples are scored. */
  private static final int MAX_OPTIMA = 40;

  /**
   * Scores a run from its end backwards.
   *
   * @param whole whether to go on past the last sample that is not settled
   */
  static Scores of(
      ControlProblem problem,
      SteadyCourse course,
      SteadyOptimizer optimizer,
      Optimum optimum,
      boolean ageing,
      boolean whole) {
    List<Entry> entries = course.entries;
    Economics economics = problem.economics();
    double[] conditions = course.last().conditions();
    GapScale scale = GapScale.of(problem, optimizer, optimum, conditions);
    double[] steady = Points.of(entries.size(), k -> Double.NaN);
    double[] best = steady.clone();
    boolean followed =
        !ageing
            && IntStream.range(1, entries.size())
                    .filter(
                        k ->
                            !Arrays.equals(
                                entries.get(k).conditions(), entries.get(k - 1).conditions()))
                    .count()
                <= MAX_OPTIMA;
    double broken = brokenBy(economics, course);
    Optional<Optimum> current = Optional.of(optimum);
    double[] guess = optimum.inputs();
    Long settled = null;
    boolean within = followed && broken == 0;
    for (int k = entries.size() - 1;
        k >= course.end[0] || (k >= 0 && followed && (whole || within));
        k--) {
      Entry entry = entries.get(k);
      if (!Arrays.equals(entry.conditions(), conditions)) {
        conditions = entry.conditions();
        current = optimizer.refine(guess, conditions);
        guess = current.map(Optimum::inputs).orElse(guess);
      }
      best[k] = current.map(Optimum::objective).orElse(Double.NaN);
      steady[k] = course.objective(k);
      if (!entry.probe()) {
        within =
            within
                && scale.gap(steady[k], best[k]) <= BAND
                && keepsLimits(economics, entry, course.at(k).orElseThrow());
        settled = within ? Long.valueOf(entry.step()) : settled;
      }
    }
    double target = Arrays.stream(course.end).mapToDouble(k -> best[k]).average().orElseThrow();
    return new Scores(
        optimum,
        steady,
        best,
        scale,
        Math.max(broken, scale.gap(course.reached(), target)),
        settled,
        broken == 0,
        followed,
        ageing,
        null);
  }

  Scores with(@Nullable Analysis found) {
    return new Scores(
        optimum, steady, best, scale, gap, settled, withinLimits, followed, ageing, found);
  }

  /** Both as the sample was, and at the steady state of its inputs. */
  private static boolean keepsLimits(Economics economics, Entry entry, Optimum steady) {
    for (int c = 0; c < entry.excesses().size(); c++) {
      Excess excess = entry.excesses().get(c);
      if (Math.max(
              economics.violation(c + 1, excess.value()),
              economics.violation(c + 1, steady.excesses()[c]))
          > excess.allowedOnce()) {
        return false;
      }
    }
    return true;
  }

  /**
   * The largest mean violation of the last samples, as they were or at steady state, in percent of
   * its constraint's size. One that is excused counts as zero.
   */
  private static double brokenBy(Economics economics, SteadyCourse course) {
    double worst = 0;
    for (int c = 0; c < economics.constraints().size(); c++) {
      double actual = 0;
      double steady = 0;
      double allowed = 0;
      double size = 0;
      for (int k : course.end) {
        Excess excess = course.entries.get(k).excesses().get(c);
        Optional<Optimum> point = course.at(k);
        actual += economics.violation(c + 1, excess.value());
        steady += point.isEmpty() ? 0 : economics.violation(c + 1, point.get().excesses()[c]);
        allowed += excess.allowedOnAverage();
        size += excess.size();
      }
      double violation = Math.max(actual, steady);
      worst = violation > allowed ? Math.max(worst, 100 * violation / size) : worst;
    }
    return worst;
  }
}
