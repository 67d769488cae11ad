package io.optiloop.control.internal.dmc;

import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.Setpoints;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.LayerPeriod;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.prediction.stepresponse.StepResponse;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the steady inputs: limits by rank, then external targets, then the economic LP
 * (Oliveira-Silva's thesis, equations 6.43 and 6.44). Formulas are linearized at each sample.
 */
final class SteadyTargets {
  private static final double LEAST_REACH = 1e-5;

  private final ControlProblem problem;
  private final Economics economics;
  private final double[] gains;
  private final double[] ranks;
  private final double[] limitWeights;
  private final double[] targetWeights;
  private final double @Nullable [] costs;
  private final boolean squared;
  private final double mostReach;
  private final double[] reach;
  private final double[] lastStep;
  private double[] last;

  SteadyTargets(DmcSettings settings, ControlProblem problem, StepResponse response) {
    this.problem = problem;
    economics = problem.economics();
    int inputs = problem.inputs().size();
    gains = new double[problem.outputs().size() * inputs];
    Arrays.setAll(gains, k -> response.gain(k % inputs, k / inputs));
    ranks = ByName.values(settings.rank());
    limitWeights = ByName.values(settings.limitWeight());
    targetWeights = ByName.values(settings.targetWeight());
    costs = settings.cost() == null ? null : ByName.values(settings.cost());
    squared = settings.feasibility() == DmcSettings.Feasibility.QP;
    mostReach =
        costs == null
            ? Math.min(0.05, 0.25 * LayerPeriod.period(problem, settings.every()) / problem.tau())
            : 1;
    reach = DoubleStream.generate(() -> mostReach).limit(inputs).toArray();
    lastStep = new double[inputs];
    last = problem.scale(problem.startInputs());
  }

  /**
   * Gives the steady inputs as both parts of a move; the last ones if there is no answer.
   *
   * @param outputs the steady outputs if the inputs stay as they are
   */
  Move choose(Observation seen, double[] outputs, Guidance guidance) {
    double[] values = excesses(seen, outputs, guidance.setpoints());
    double[] now = problem.scale(seen.inputs());
    Region region = new Region(last, InputRange.of(problem, seen));
    boolean met = true;
    for (double rank : Arrays.stream(ranks).sorted().distinct().toArray()) {
      List<Region.Demand> limits =
          IntStream.range(1, values.length)
              .filter(c -> ranks[c - 1] == rank)
              .mapToObj(c -> limit(c, values[c], now, gains, economics.isEquality(c)))
              .toList();
      met &= region.meet(limits, squared);
    }
    List<Region.Demand> held =
        IntStream.range(1, values.length)
            .filter(guidance.setpoints()::holds)
            .mapToObj(c -> limit(c, values[c], now, gains, true))
            .toList();
    if (!held.isEmpty()) {
      region.meet(held, squared);
    }
    double[] targets = problem.scale(guidance.targets());
    List<Region.Demand> wanted =
        IntStream.range(0, now.length)
            .filter(i -> !Double.isNaN(targets[i]))
            .mapToObj(i -> target(i, targets[i]))
            .toList();
    // With no limits and no targets this only brings the point inside the bounds.
    region.meet(wanted, false);
    if (wanted.size() < now.length) {
      economize(region, targets);
    }
    last = region.solved() ? region.point() : last;
    Inputs chosen = new Inputs(problem.unscale(last));
    return new Move(
        chosen,
        chosen,
        !region.solved() ? Outcome.FAILED : met ? Outcome.SOLVED : Outcome.SOFTENED,
        region.iterations());
  }

  /** The inequalities at one time ahead, from the outputs then and their response to a move now. */
  List<Region.Demand> limitsAhead(
      Observation seen, double[] outputs, double[] response, Setpoints setpoints) {
    double[] values = excesses(seen, outputs, setpoints);
    double[] now = problem.scale(seen.inputs());
    return IntStream.range(1, values.length)
        .filter(c -> !economics.isEquality(c))
        .mapToObj(c -> limit(c, values[c], now, response, false))
        .toList();
  }

  /** By channel, how far each shifted limit is exceeded. */
  private double[] excesses(Observation seen, double[] outputs, Setpoints setpoints) {
    double[] values = new double[economics.channels()];
    economics.evaluate(seen.inputs(), outputs, seen.conditions(), values);
    return Points.of(values.length, c -> c == 0 ? 0 : values[c] + setpoints.shift(c));
  }

  private Region.Demand limit(
      int channel, double excess, double[] now, double[] response, boolean exactly) {
    double span = problem.scales().channels()[channel];
    double[] slopes = new double[now.length];
    double limit = -excess / span;
    for (int i = 0; i < now.length; i++) {
      slopes[i] = economics.total(channel, i, response) * problem.inputs().get(i).range() / span;
      limit += slopes[i] * now[i];
    }
    return new Region.Demand(
        slopes,
        exactly ? limit : Double.NEGATIVE_INFINITY,
        limit,
        limitWeights[channel - 1] * Math.pow(span, squared ? 2 : 1));
  }

  private Region.Demand target(int input, double scaled) {
    double[] slopes = new double[last.length];
    slopes[input] = 1;
    return new Region.Demand(
        slopes, scaled, scaled, targetWeights[input] * problem.inputs().get(input).range());
  }

  /**
   * An LP's answer is a corner, but a curved objective may peak between corners. So without fixed
   * costs each input has a reach, which halves when the input turns back.
   */
  private void economize(Region region, double[] targets) {
    double[] from = region.point();
    double[] slopes = new double[from.length];
    double[] allowed = new double[from.length];
    for (int i = 0; i < from.length; i++) {
      slopes[i] =
          (costs == null ? economics.total(0, i, gains) : costs[i])
              * problem.inputs().get(i).range();
      allowed[i] = Double.isNaN(targets[i]) ? reach[i] : 0;
    }
    region.minimize(slopes, allowed);
    for (int i = 0; i < from.length && costs == null; i++) {
      double step = region.point()[i] - from[i];
      double factor = step * lastStep[i] < 0 ? 0.5 : Math.abs(step) > 0.9 * reach[i] ? 1.2 : 1;
      reach[i] = Math.max(LEAST_REACH, Math.min(mostReach, factor * reach[i]));
      lastStep[i] = step;
    }
  }
}
