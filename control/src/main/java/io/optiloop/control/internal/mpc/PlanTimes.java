package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.problem.ControlProblem;
import java.util.stream.IntStream;

/**
 * When a plan moves and where its constraints are checked, in samples from now.
 *
 * @param period the samples between plans
 * @param points ascending; the last is the horizon
 */
record PlanTimes(int moves, int spacing, int period, int[] points, double tau) {
  /** The points that follow one move, or all moves if those come at every plan. */
  static final int MAX_PATH_POINTS = 30;

  static PlanTimes of(
      int moves, int spacing, int period, int horizon, boolean path, ControlProblem problem) {
    int waits = spacing > period ? moves - 1 : 0;
    IntStream early =
        IntStream.range(0, waits)
            .flatMap(
                move ->
                    thinning(move * spacing, spacing, Math.max(1, MAX_PATH_POINTS / 2 / waits)));
    int[] points =
        path && problem.economics().inequalities() > 0
            ? IntStream.concat(
                    early, thinning(waits * spacing, horizon - waits * spacing, MAX_PATH_POINTS))
                .toArray()
            : new int[] {horizon};
    return new PlanTimes(moves, spacing, period, points, problem.tau());
  }

  /**
   * The samples for which a first move is held to make room for a second: about a time constant.
   */
  static int wait(ControlProblem problem, int period, int horizon) {
    return period * (int) Math.max(1, Math.round(Math.min(problem.tau(), horizon / 4.0) / period));
  }

  /** Every sample of a short stretch; in a long one the points thin out as the response does. */
  private static IntStream thinning(int from, int length, int most) {
    int count = Math.min(length, most);
    return IntStream.rangeClosed(1, count)
        .map(k -> from + k + (int) Math.round((length - count) * Math.pow((double) k / count, 3)));
  }

  /** The plans that are made from one move to the next. */
  double plansPerMove() {
    return (double) spacing / period;
  }

  /** The move that is in force just before a point. */
  int moveBefore(int point) {
    return Math.min(moves - 1, (points[point] - 1) / spacing);
  }

  /** How much of a move's steady effect shows at a point; all of it at the horizon. */
  double arrived(int move, int point) {
    int begun = move * spacing;
    return move > moveBefore(point)
        ? 0
        : Math.expm1((begun - points[point]) / tau)
            / Math.expm1((begun - points[points.length - 1]) / tau);
  }
}
