package io.optiloop.control.internal.adaptation;

import io.optiloop.control.internal.estimation.Window;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Learning;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.rates.CorrectedModel;
import io.optiloop.control.internal.rates.RateBelief;
import io.optiloop.control.internal.rates.RateCorrection;
import io.optiloop.control.internal.rates.RateFilter;
import java.util.Objects;

/**
 * Learns the model's state, its parameters and a correction to its rates together. It needs no
 * steady state, so it also serves for stores and levels.
 */
public final class RateLearner implements ModifierEstimator {
  private final ControlProblem problem;
  private final CorrectedModel model;
  private final Window window;
  private final Modifiers zero;
  private final double backOff;

  /** Before the oldest instant of which a reading may still come. */
  private RateFilter settled;

  private RateBelief present;

  public RateLearner(RateSettings settings, AdaptationContext context) {
    problem = context.problem();
    RateCorrection correction = new RateCorrection(problem, context.planned(), true);
    model = new CorrectedModel(problem, correction, true);
    window = new Window(problem, problem.longestDelay());
    zero = Modifiers.zero(context.form(), problem);
    backOff = Objects.requireNonNull(settings.backOff());
    settled = RateFilter.prior(problem, correction, false);
    present = settled.best();
  }

  @Override
  public Modifiers adapt(Observation seen, Estimate estimate) {
    window.add(seen);
    RateFilter filter = settled;
    for (int instant = 0; instant <= window.newest(); instant++) {
      filter =
          filter.next(
              model,
              window.inputs(instant),
              window.measurements(instant),
              seen.step() - window.newest() + instant == 0);
      settled = instant == 0 && window.full() ? filter : settled;
    }
    present = filter.best();
    return zero.with(Learning.of(present, backOff), ValueVector.NONE);
  }

  @Override
  public Estimate basis(Estimate estimate) {
    return new Estimate(
        new ValueVector(present.state()),
        new ValueVector(new double[model.states]),
        present.parameters(),
        new Outputs(new double[problem.outputs().size()]),
        estimate.outputs(),
        estimate.outcome());
  }
}
