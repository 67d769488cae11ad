package io.optiloop.control.internal.dmc;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.prediction.stepresponse.Forecast;
import io.optiloop.models.internal.prediction.stepresponse.StepResponse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Dynamic Matrix Control (Oliveira-Silva's thesis, chapter 6). It keeps its own prediction, and
 * uses neither the estimator nor modifiers. Called once at every sample, in order, by one thread at
 * a time.
 */
public final class Dmc {
  /** A guarded move leaves room for an error of this share in each gain. */
  private static final double GAIN_ERROR = 0.15;

  private final ControlProblem problem;
  private final int period;
  private final StepResponse response;
  private final Forecast forecast;
  private final List<BiasFilter> filters;
  private final SteadyTargets targets;
  private final MovePlan plan;

  /** For each output, a ring of the uncorrected model's values, as far back as its delay. */
  private final double[][] past;

  private Inputs steadyInputs;

  /** Takes completed settings. */
  public Dmc(DmcSettings settings, ControlProblem problem) {
    this.problem = problem;
    period = LayerPeriod.period(problem, settings.every());
    ModelSteps steps = new ModelSteps(problem, Objects.requireNonNull(settings.coefficients()));
    response = steps.response();
    forecast = steps.forecast(response);
    DmcSettings.Filter kind = Objects.requireNonNull(settings.filter());
    int length = Objects.requireNonNull(settings.filterLength());
    filters = problem.outputs().stream().map(output -> new BiasFilter(kind, length)).toList();
    targets = new SteadyTargets(settings, problem, response);
    plan = new MovePlan(settings, problem, response);
    past = new double[filters.size()][];
    Arrays.setAll(past, o -> Points.of(problem.outputs().get(o).delay() + 1, k -> Double.NaN));
    steadyInputs = new Inputs(problem.startInputs());
  }

  /**
   * Gives the inputs to apply; the move's intended inputs are the steady ones that they head for.
   */
  public Move control(Observation seen, Guidance guidance) {
    follow(seen);
    if (seen.step() % period != 0 || !seen.authority().plans()) {
      return Move.idle(seen.inputs(), steadyInputs);
    }
    Move steady = targets.choose(seen, steadyOutputs(), guidance);
    steadyInputs = steady.inputs();
    double[] change = Points.minus(steadyInputs.toArray(), seen.inputs().toArray());
    Inputs inputs =
        problem.limit(
            Points.along(seen.inputs().toArray(), 1, plan.firstMove(forecast, response, change)),
            seen.inputs());
    return new Move(inputs, steadyInputs, steady.outcome(), steady.iterations());
  }

  /**
   * The inputs nearest to the wanted ones that break no inequality at any time ahead, or break them
   * least (Marchetti 2009, equation 3.48). Call it after {@link #control}.
   */
  Inputs guarded(Observation seen, double[] wanted, Setpoints setpoints) {
    List<Region.Demand> limits = new ArrayList<>();
    int n = wanted.length;
    for (int ahead = 1; ahead <= response.length(); ahead *= 4) {
      int at = ahead;
      double[] effects = Points.of(past.length * n, k -> response.at(k % n, k / n, at));
      limits.addAll(targets.limitsAhead(seen, outputsAhead(at), effects, setpoints));
    }
    double[] point = problem.scale(wanted);
    double[] step = Points.minus(point, problem.scale(seen.inputs()));
    limits.replaceAll(limit -> limit.tightened(GAIN_ERROR, step));
    if (limits.stream().allMatch(limit -> limit.value(point) <= limit.upper())) {
      return new Inputs(wanted);
    }
    Region region = new Region(point, InputRange.of(problem, seen));
    region.meet(limits, false);
    return problem.limit(problem.unscale(region.point()), seen.inputs());
  }

  /** Where the outputs come to rest if the inputs stay as they were at the last sample. */
  public double[] steadyOutputs() {
    return outputsAhead(response.length());
  }

  private double[] outputsAhead(int samples) {
    return Points.of(past.length, o -> forecast.at(o, samples) + filters.get(o).bias());
  }

  private void follow(Observation seen) {
    if (seen.step() > 0) {
      forecast.hold(problem.modelInputs(seen.inputs(), seen.heldConditions()));
      forecast.shift();
    }
    // Feedforward: a measured disturbance is in the forecast before any output shows it.
    forecast.hold(problem.modelInputs(seen.inputs(), seen.conditions()));
    for (int o = 0; o < past.length; o++) {
      double[] ring = past[o];
      ring[(int) (seen.step() % ring.length)] = forecast.at(o, 0);
      filters
          .get(o)
          .add(seen.measurements().get(o) - ring[(int) ((seen.step() + 1) % ring.length)]);
    }
  }
}
