package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.ValueAndJacobian;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Moves by the modified problem, through a filter (Marchetti 2009, equations 4.10 and 4.42). */
final class FilteredMoves {
  private final StaticProblem problem;
  private final Filter filter;
  private final double[] gains;
  private final Damping damping;
  private Modifiers modifiers;

  /** Takes completed keys. */
  FilteredMoves(
      StaticProblem problem,
      @Nullable Filter filter,
      @Nullable ByName gains,
      @Nullable Boolean damped) {
    damping = new Damping(damped);
    this.problem = problem;
    this.filter = Objects.requireNonNull(filter);
    this.gains = ByName.values(gains);
    modifiers = problem.zero();
  }

  /** Takes a new measurement of the mismatch. The factor lowers the slopes' gains. */
  Modifiers update(ValueAndJacobian mismatch, double factor) {
    double[] slopes = modifiers.slopes().toArray();
    int n = mismatch.inputs();
    if (filter == Filter.INPUTS) {
      modifiers = problem.modifiers(mismatch);
      return modifiers;
    }
    for (int k = 0; k < slopes.length; k++) {
      slopes[k] +=
          factor * gains[k < n ? 1 : gains.length - 1] * (mismatch.slopes()[k] - slopes[k]);
    }
    double[] offsets = Points.between(modifiers.offsets().toArray(), gains[0], mismatch.values());
    modifiers = modifiers.with(offsets, slopes);
    return modifiers;
  }

  Step move(double[] base, ValueAndJacobian mismatch, double[] conditions) {
    double factor = damping.follow(base);
    Step step = problem.optimize(update(mismatch, factor), base, conditions);
    return filter == Filter.INPUTS ? partly(base, step, gains, factor) : step;
  }

  /** Goes a share of the way, for each input. */
  static Step partly(double[] base, Step step, double[] gains, double factor) {
    return step.movedTo(
        Points.of(base.length, i -> base[i] + factor * gains[i] * (step.point()[i] - base[i])));
  }
}
