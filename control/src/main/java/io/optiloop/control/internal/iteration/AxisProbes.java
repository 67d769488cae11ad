package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Forward differences: one probe along each input, from a base (Marchetti 2009, equation 2.37). */
final class AxisProbes {
  private final StaticProblem problem;

  private final double[] steps;

  /** The base, and then the probes. */
  private final List<Evaluation> taken = new ArrayList<>();

  AxisProbes(StaticProblem problem, double[] steps) {
    this.problem = problem;

    this.steps = steps;
  }

  /** Completes a key that gives each input's step as a share of its range. */
  static ByName steps(@Nullable ByName given, RtoContext context, double usual) {
    ByName steps = ByName.complete("step", given, context.problem().inputNames(), i -> usual);
    if (Arrays.stream(ByName.values(steps)).anyMatch(step -> Math.abs(step) < 1e-7)) {
      throw new SettingException(
          "step", "a step this short gives no gradient. Use a share of the range, such as 0.02.");
    }
    return steps;
  }

  /** Takes the base and then each probe, and says whether all are in. Later ones are left out. */
  boolean add(Evaluation evaluation) {
    if (taken.size() <= steps.length) {
      taken.add(evaluation);
    }
    return taken.size() > steps.length;
  }

  /** Gives the base and the probes, and forgets them. */
  List<Evaluation> drain() {
    List<Evaluation> all = List.copyOf(taken);
    taken.clear();
    return all;
  }

  /** Goes the other way at a bound, or where the model says that this breaks the limits less. */
  Step next(Modifiers modifiers, double[] conditions) {
    Evaluation base = taken.get(0);
    int axis = taken.size() - 1;
    double[] forward = Points.moved(base.point(), axis, steps[axis]);
    double[] backward = Points.moved(base.point(), axis, -steps[axis]);
    boolean turns =
        !within(forward[axis])
            || (within(backward[axis])
                && violation(backward, conditions)
                    < violation(forward, conditions) - 1e-3 * Math.abs(steps[axis]));
    return Step.probe(Points.inside(turns ? backward : forward), base.point(), modifiers);
  }

  private static boolean within(double scaled) {
    return scaled >= 0 && scaled <= 1;
  }

  private double violation(double[] point, double[] conditions) {
    return problem
        .model
        .outputs(point, conditions)
        .map(outputs -> outputs.shifted(taken.get(0).residuals()).values())
        .map(outputs -> problem.violation(problem.model.channels(point, outputs, conditions)))
        .orElse(Double.POSITIVE_INFINITY);
  }
}
