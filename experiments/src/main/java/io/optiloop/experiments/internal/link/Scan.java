package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * What the servers say at one sample, by the loop's inputs, outputs and conditions. Each link fills
 * in its share.
 */
public final class Scan {
  /** NaN where it is not known. */
  public final double[] positions;

  public final Authority.Access[] access;

  /** NaN where there is no new and good reading. */
  public final double[] measurements;

  /** NaN where no server has a good value. */
  public final double[] conditions;

  /** The conditions that a server should have given, and did not. */
  public final BitSet lacking = new BitSet();

  /** Begins with the inputs that are simulated, which are all in auto. */
  public Scan(ControlProblem problem, double[] inputs) {
    positions = inputs;
    access =
        problem.inputs().stream()
            .map(input -> Authority.Access.of(InputMode.AUTO, input))
            .toArray(Authority.Access[]::new);
    measurements = Points.of(problem.outputs().size(), o -> Double.NaN);
    conditions = Points.of(problem.conditions().size(), c -> Double.NaN);
  }

  public Authority authority() {
    List<Authority.Access> all = List.of(access.clone());
    if (!lacking.isEmpty() || Arrays.stream(positions).anyMatch(Double::isNaN)) {
      return new Authority(Authority.Action.WAIT, all);
    }
    boolean off =
        all.stream()
            .anyMatch(each -> each.mode() == InputMode.ADVICE || each.mode() == InputMode.OFF);
    boolean any = all.stream().anyMatch(each -> each.mode() == InputMode.AUTO);
    boolean doubt = all.stream().anyMatch(each -> each.mode() == InputMode.UNKNOWN);
    return new Authority(
        any && !off
            ? Authority.Action.CONTROL
            : doubt && !off ? Authority.Action.HOLD : Authority.Action.ADVISE,
        all);
  }
}
