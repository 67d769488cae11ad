package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A command governor (Garone, Di Cairano and Kolmanovsky 2017): it passes the inputs that are
 * wanted if their whole transient keeps the constraints, and otherwise the nearest that do. It
 * plans two moves, because on the way along a limit a slow input often has to make room for a fast
 * one.
 */
final class Governor {
  private final ControlProblem problem;
  private final PlanProblem program;
  private final PlanCost.Distance cost;
  private final Plan plan;
  private final boolean path;
  private final @Nullable Boolean asked;

  Governor(MpcSettings settings, ControlProblem problem, Predictor model) {
    this.problem = problem;
    int horizon = Objects.requireNonNull(settings.horizon());
    int period = LayerPeriod.period(problem, settings.every());
    int wait = PlanTimes.wait(problem, period, horizon);
    path = Objects.requireNonNull(settings.path());
    asked = settings.governor();
    int moves = problem.economics().inequalities() > 0 && wait < horizon ? 2 : 1;
    PlanTimes times = PlanTimes.of(moves, wait, period, horizon, true, problem);
    cost = new PlanCost.Distance(new double[problem.inputs().size()]);
    program = new PlanProblem(times, problem, model, cost);
    plan = new Plan(times, program, problem);
  }

  /** The inputs to apply: the intended ones with the probe, as far as the constraints allow. */
  double[] inputs(Observation seen, Estimate estimate, Modifiers modifiers, Inputs intended) {
    double[] probe = modifiers.probe().toArray();
    double[] wanted = Points.along(problem.scale(intended), 1, probe);
    double[] plain = Points.length(probe) == 0 ? intended.toArray() : problem.unscale(wanted);
    if (!concerned(modifiers)) {
      return plain;
    }
    program.pose(seen, estimate, modifiers);
    System.arraycopy(wanted, 0, cost.wanted(), 0, wanted.length);
    InputRange range = InputRange.of(problem, seen);
    if (program.excess(program.held(range.inside(wanted))) <= Plan.TOLERANCE) {
      return plain;
    }
    double[] applied = problem.scale(seen.inputs());
    program.allowExcessOf(applied);
    double reach = Math.max(Points.length(probe), modifiers.exploration().stepLimit());
    return plan.solve(range, applied, Points.minus(wanted, applied), reach) == Outcome.FAILED
        ? intended.toArray()
        : problem.unscale(plan.firstMove());
  }

  private boolean concerned(Modifiers modifiers) {
    // Only a method that gives margins says how far a predicted transient can be trusted.
    boolean on = asked != null ? asked : path || modifiers.margins().size() > 0;
    // A plan with constraints along its path needs no second opinion, but its probes do.
    boolean unchecked =
        Points.length(modifiers.probe().toArray()) > 0
            || (!path && problem.economics().inequalities() > 0);
    return on && unchecked && problem.economics().channels() > 1;
  }
}
