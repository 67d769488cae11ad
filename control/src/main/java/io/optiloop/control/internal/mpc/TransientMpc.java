package io.optiloop.control.internal.mpc;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Exploration;
import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PredictiveController;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.rates.CorrectedModel;
import io.optiloop.control.internal.rates.RateCorrection;
import io.optiloop.control.internal.solvers.MultipleShooting;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.SimulationException;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plans the moves that give the best objective summed along the horizon, within the limits at every
 * sample.
 */
public final class TransientMpc implements PredictiveController {
  /** A plan is improved again at the next sample, so one solve need not finish it. */
  private static final int MAX_ITERATIONS = 12;

  private static final int MAX_FIRST_ITERATIONS = 60;

  /**
   * A margin grows with the doubt for so many samples ahead. After that, feedback answers for it.
   */
  private static final int OPEN_LOOP = 4;

  /** An excess under this share of a span is the solver's rounding. */
  private static final double ROUNDING = 1e-5;

  private final MpcSettings settings;
  private final ControlProblem problem;
  private final Economics economics;
  private final int horizon;
  private final int period;
  private final long firstStep;
  private final OpenLoopTrajectory openLoop;
  private OpenLoopTrajectory.@Nullable Point modelled;
  private @Nullable Planner planner;

  /** What can be made only once it is known how the model is corrected. */
  private record Planner(
      EconomicStages stages,
      MultipleShooting solver,
      RestingPoint rest,
      CorrectedModel learning,
      boolean modified) {}

  TransientMpc(MpcSettings settings, ControlProblem problem) {
    this.settings = settings;
    this.problem = problem;
    economics = problem.economics();
    horizon = Objects.requireNonNull(settings.horizon());
    period = LayerPeriod.period(problem, settings.every());
    firstStep = problem.samples(Objects.requireNonNull(settings.start()));
    openLoop = OpenLoopTrajectory.of(problem, new int[0]);
  }

  @Override
  public Move control(Observation seen, Estimate estimate, Modifiers modifiers) {
    double[] state = state(seen, estimate);
    if (seen.runStep() < firstStep || !seen.authority().plans()) {
      Optional.ofNullable(planner).ifPresent(last -> last.solver.shift());
      return Move.hold(problem, seen);
    }
    int phase = (int) ((seen.runStep() - firstStep) % period);
    Learning.Rates rates = modifiers.learning().rates();
    double[] previous = InputRange.of(problem, seen).inside(problem.scale(seen.intended()));
    EconomicStages.Basis basis =
        new EconomicStages.Basis(
            estimate.parameters(),
            estimate.drift().toArray(),
            estimate.bias().toArray(),
            rates == null ? new double[0] : rates.belief().weights(),
            modifiers,
            problem.scale(seen.intended()));
    boolean modified =
        DoubleStream.concat(
                Arrays.stream(modifiers.offsets().toArray()),
                Arrays.stream(modifiers.slopes().toArray()))
            .anyMatch(value -> value != 0);
    Planner now = planner;
    boolean fresh = now == null || (modified && !now.modified);
    if (now == null || fresh) {
      now = begin(seen, state, basis, modified);
      planner = now;
    } else {
      now.solver.shift();
      pose(now.stages, seen, basis, phase);
    }
    if (phase != 0) {
      return Move.idle(seen.inputs(), seen.intended());
    }
    return decide(
        now,
        seen,
        modifiers,
        now.stages.scaled(state),
        previous,
        fresh ? MAX_FIRST_ITERATIONS : MAX_ITERATIONS);
  }

  /** The estimator's, or else that of the model in open loop. */
  private double[] state(Observation seen, Estimate estimate) {
    if (estimate.state().size() > 0) {
      return estimate.state().toArray();
    }
    double[] vector = problem.modelInputs(seen.inputs(), seen.heldConditions());
    OpenLoopTrajectory.Point last = modelled;
    modelled =
        last == null
            ? openLoop
                .start(vector, new double[0], problem.settled() && problem.stable())
                .orElseThrow(
                    () -> new SimulationException("the model cannot be computed at its start."))
            : openLoop.advance(last, vector, new double[0]).orElse(last);
    return modelled.state();
  }

  private Planner begin(
      Observation seen, double[] state, EconomicStages.Basis basis, boolean modified) {
    Learning.Rates rates = basis.modifiers().learning().rates();
    RateCorrection correction =
        rates == null ? new RateCorrection(problem, horizon, false) : rates.belief().correction();
    double[] weights =
        Arrays.stream(settings.scaledMoveWeights(problem))
            .map(weight -> weight / problem.scales().channels()[0])
            .toArray();
    EconomicStages stages =
        new EconomicStages(problem, correction, basis, modified, weights, horizon, period);
    pose(stages, seen, basis, 0);
    MultipleShooting solver = new MultipleShooting(stages, horizon);
    hold(solver, stages.scaled(state), Points.inside(basis.anchor()));
    stages.pose(
        EconomicStages.Basis.plain(problem, basis.modifiers().form(), basis.weights().length), 0);
    RestingPoint rest = new RestingPoint(stages, horizon, solver.point(0));
    stages.pose(basis, 0);
    return new Planner(
        stages, solver, rest, new CorrectedModel(problem, correction, true), modified);
  }

  private void hold(MultipleShooting solver, double[] first, double[] inputs) {
    IntStream.range(0, horizon)
        .forEach(k -> System.arraycopy(inputs, 0, solver.point(k), first.length, inputs.length));
    solver.simulate(first);
  }

  /** The rest after the horizon is under the mean conditions of as long again. */
  private void pose(
      EconomicStages stages, Observation seen, EconomicStages.Basis basis, int phase) {
    stages.pose(basis, phase);
    stages.bound(InputRange.of(problem, seen));
    double[] present = seen.conditions().toArray();
    double[] mean = present.clone();
    for (int k = 0; k < horizon; k++) {
      stages.conditions[k] = problem.conditionsAhead(seen.runStep(), k, present);
      Vectors.add(
          1.0 / horizon,
          Points.minus(problem.conditionsAhead(seen.runStep(), horizon + k, present), present),
          0,
          mean,
          0,
          mean.length);
    }
    stages.conditions[horizon] = mean;
  }

  private Move decide(
      Planner now,
      Observation seen,
      Modifiers modifiers,
      double[] first,
      double[] previous,
      int most) {
    Status status = Status.NOT_FINITE;
    int iterations = 0;
    // The margins are taken along the last plan, so they are taken again if this one differs.
    for (int pass = 0;
        pass < 2 && (setMargins(now, modifiers) || status == Status.NOT_FINITE);
        pass++) {
      status = now.solver.solve(first, previous, now.rest.endCost(first, now.solver), most);
      iterations += now.solver.iterations();
      if (status == Status.NOT_FINITE) {
        hold(now.solver, first, previous);
      }
    }
    double[] step =
        Points.minus(
            Arrays.copyOfRange(now.solver.point(0), first.length, first.length + previous.length),
            previous);
    Exploration limits = modifiers.exploration();
    step = limits.retreats() ? limits.wayBack().toArray() : step;
    Inputs intended =
        problem.limit(
            problem.unscale(Points.along(previous, limits.allowedShare(step), step)),
            seen.intended());
    double[] probe = modifiers.probe().toArray();
    Inputs applied =
        problem.limit(
            Points.length(probe) == 0
                ? intended.toArray()
                : problem.unscale(Points.along(problem.scale(intended), 1, probe)),
            seen.inputs());
    Outcome outcome =
        status == Status.SOLVED && now.solver.excess() > ROUNDING
            ? Outcome.SOFTENED
            : Outcome.of(status);
    return new Move(
        applied,
        intended,
        outcome,
        iterations,
        IntStream.range(0, horizon)
            .mapToObj(k -> expected(now, k, first.length, previous))
            .toList());
  }

  /** A reading is taken before the move, so it shows the inputs of the sample before. */
  private static Move.Expected expected(Planner now, int k, int states, double[] previous) {
    double[] read = now.solver.point(k).clone();
    Inputs inputs = new Inputs(now.stages.inputs(read));
    System.arraycopy(
        k == 0 ? previous : now.solver.point(k - 1),
        k == 0 ? 0 : states,
        read,
        states,
        previous.length);
    return new Move.Expected(inputs, new Outputs(now.stages.outputs(Math.max(0, k - 1), read)));
  }

  /** Returns whether a margin has grown by more than a tenth. */
  private boolean setMargins(Planner now, Modifiers modifiers) {
    Learning.Rates rates = modifiers.learning().rates();
    double[][] margins = {Points.of(economics.channels(), c -> c == 0 ? 0 : modifiers.backOff(c))};
    if (rates != null && economics.inequalities() > 0) {
      double[][] inputs =
          IntStream.range(0, Math.min(horizon, OPEN_LOOP * period))
              .mapToObj(k -> now.stages.inputs(now.solver.point(k)))
              .toArray(double[][]::new);
      margins = rates.belief().doubts(now.learning, economics, inputs, now.stages.conditions);
    }
    boolean grown = false;
    for (int k = 0; k <= horizon; k++) {
      for (int c = 1; c < economics.channels(); c++) {
        double margin =
            margins[Math.min(k, margins.length - 1)][c] * (rates == null ? 1 : rates.backOff());
        grown |= margin > 1.1 * now.stages.margins[k][c];
        now.stages.margins[k][c] = margin;
      }
    }
    return grown;
  }
}
