package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;

/** The values that each input may take at a sample. One that is not the loop's has only its own. */
public record InputRange(ControlProblem problem, Authority authority, Inputs present) {
  public static InputRange of(ControlProblem problem, Observation seen) {
    return new InputRange(problem, seen.authority(), seen.inputs());
  }

  /** The scaled lower ends. That of a fixed input may be outside 0 to 1. */
  public double[] lower() {
    return Points.of(present.size(), i -> problem.inputs().get(i).scale(end(i, false)));
  }

  public double[] upper() {
    return Points.of(present.size(), i -> problem.inputs().get(i).scale(end(i, true)));
  }

  /** In the user's units. */
  double end(int input, boolean upper) {
    Authority.Access access = authority.access(problem, input);
    return authority.fixes(input) ? present.get(input) : upper ? access.high() : access.low();
  }

  /** The scaled point nearest to this one. */
  public double[] inside(double[] scaled) {
    double[] lower = lower();
    double[] upper = upper();
    return Points.of(scaled.length, i -> Vectors.clamp(scaled[i], lower[i], upper[i]));
  }

  /** The values nearest to the wanted ones that are one move from the previous. */
  public Inputs limit(double[] wanted, Inputs previous) {
    return new Inputs(
        Points.of(
            wanted.length,
            i ->
                authority.fixes(i)
                    ? present.get(i)
                    : problem
                        .inputs()
                        .get(i)
                        .limit(
                            Vectors.clamp(wanted[i], end(i, false), end(i, true)),
                            previous.get(i))));
  }

  /** The values nearest to the wanted ones that may be written now. */
  public Inputs writable(double[] wanted) {
    double[] values = limit(wanted, present).toArray();
    for (int i = 0; i < values.length; i++) {
      Authority.Access access = authority.access(problem, i);
      values[i] =
          authority.fixes(i) ? values[i] : Vectors.clamp(values[i], access.least(), access.most());
    }
    return new Inputs(values);
  }
}
