package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PredictiveController;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.Objects;

/** Plans the moves that give the best modified objective at the end of the horizon. */
public final class EconomicMpc implements PredictiveController {
  private final ControlProblem problem;
  private final Predictor model;
  private final long firstStep;
  private final PlanTimes times;
  private final PlanProblem program;
  private final Plan plan;
  private final Governor governor;

  public EconomicMpc(MpcSettings settings, ControlProblem problem) {
    this.problem = problem;
    firstStep = problem.samples(Objects.requireNonNull(settings.start()));
    model = problem.predictor();
    times =
        PlanTimes.of(
            Objects.requireNonNull(settings.moves()),
            Objects.requireNonNull(settings.spacing()),
            LayerPeriod.period(problem, settings.every()),
            Objects.requireNonNull(settings.horizon()),
            Objects.requireNonNull(settings.path()),
            problem);
    double[] weights =
        Arrays.stream(settings.scaledMoveWeights(problem))
            .map(weight -> weight / problem.scales().channels()[0])
            .toArray();
    program = new PlanProblem(times, problem, model, new PlanCost.Economic(weights));
    plan = new Plan(times, program, problem);
    governor = new Governor(settings, problem, model);
  }

  @Override
  public Move control(Observation seen, Estimate estimate, Modifiers modifiers) {
    estimate.update(model, problem, seen);
    if (seen.runStep() < firstStep || !seen.authority().plans()) {
      return Move.hold(problem, seen);
    }
    if ((seen.runStep() - firstStep) % times.period() != 0) {
      return Move.idle(seen.inputs(), seen.intended());
    }
    double[] origin = problem.scale(seen.intended());
    Exploration limits = modifiers.exploration();
    model.adaptSteps();
    program.pose(seen, estimate, modifiers);
    program.allowExcessOf(origin);
    double held = limits.leastGain() > 0 ? costOfHolding(origin) : Double.POSITIVE_INFINITY;
    // Doubt falls with the root of the samples that come before the last move.
    double reach = times.moves() * Math.sqrt(times.plansPerMove()) * limits.stepLimit();
    InputRange range = InputRange.of(problem, seen);
    Outcome outcome = plan.solve(range, origin, limits.wayBack().toArray(), reach);
    double[] first =
        outcome == Outcome.SOLVED && held - plan.cost() < limits.leastGain()
            ? origin
            : plan.firstMove();
    first = limits.retreats() ? Points.along(origin, 1, limits.wayBack().toArray()) : first;
    double share = limits.allowedShare(Points.minus(first, origin));
    Inputs intended =
        range.limit(
            problem.unscale(share < 1 ? Points.between(origin, share, first) : first),
            seen.intended());
    double[] applied = governor.inputs(seen, estimate, modifiers, intended);
    return new Move(range.limit(applied, seen.inputs()), intended, outcome, plan.iterations());
  }

  /** Infinite if holding would break a constraint. */
  private double costOfHolding(double[] origin) {
    double[] held = program.held(origin);
    return program.excess(held) == 0 ? held[0] : Double.POSITIVE_INFINITY;
  }
}
