package io.optiloop.control.internal.adaptation;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Observation;

/** Modifiers from the simulated plant's true steady state: a yardstick for the estimators. */
public final class ExactModifiers implements ModifierEstimator {
  private final AdaptationContext context;
  private final ModifierBuilder builder;

  public ExactModifiers(AdaptationContext context) {
    this.context = context;
    builder = new ModifierBuilder(context);
  }

  @Override
  public Modifiers adapt(Observation seen, Estimate estimate) {
    builder.follow(seen, estimate);
    SteadyOutputs plant = SteadyOutputs.blank(context.problem());
    if (!context
        .truth()
        .steady(seen.runStep(), seen.intended().toArray(), plant.values(), plant.gains())) {
      return builder.unknown();
    }
    return builder.modifiers(seen, estimate, plant, new double[seen.inputs().size()]);
  }
}
