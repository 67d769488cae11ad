package io.optiloop.control.internal.dmc;

import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * DMC under a steady-state optimizer (Marchetti 2009, section 3.3.2). It controls the equalities
 * and the active limits, keeps within the others, and spends what freedom is left on the input
 * targets.
 */
public final class ConstraintRegulator implements Regulator {
  /**
   * The scaled distance over which step responses hold. No move is longer; beyond it they are
   * retaken.
   */
  private static final double LINEAR_RANGE = 0.05;

  private final DmcSettings settings;
  private final ControlProblem problem;
  private @Nullable Dmc dmc;
  private Inputs linearizedAt;
  private long begun;

  /** Takes completed settings. */
  public ConstraintRegulator(DmcSettings settings, ControlProblem problem) {
    this.settings = settings;
    this.problem = problem;
    linearizedAt = new Inputs(problem.startInputs());
  }

  @Override
  public Move regulate(Observation seen, Move asked, Setpoints setpoints) {
    // A probe is the optimizer's own business, as is all that comes before its first answer.
    if (setpoints.shifts().length == 0) {
      dmc = null;
      return asked;
    }
    double[] moved = Points.minus(problem.scale(seen.inputs()), problem.scale(linearizedAt));
    if (dmc == null || Arrays.stream(moved).anyMatch(each -> Math.abs(each) > LINEAR_RANGE)) {
      linearizedAt = seen.inputs();
      begun = seen.step();
      dmc = new Dmc(settings, problem.restingAt(seen.inputs(), seen.heldConditions()));
    }
    Move move = dmc.control(seen.since(begun), new Guidance(asked.inputs().toArray(), setpoints));
    double[] step = Points.minus(problem.scale(move.inputs()), problem.scale(seen.inputs()));
    double longest = Arrays.stream(step).map(Math::abs).max().orElseThrow();
    double share = LINEAR_RANGE / Math.max(LINEAR_RANGE, longest);
    double[] wanted = Points.between(seen.inputs().toArray(), share, move.inputs().toArray());
    Inputs inputs =
        move.outcome() == Outcome.IDLE ? move.inputs() : dmc.guarded(seen, wanted, setpoints);
    return new Move(inputs, asked.intended(), move.outcome(), move.iterations());
  }
}
