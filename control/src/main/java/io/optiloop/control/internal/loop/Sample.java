package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.util.List;

/**
 * What arrives from the plant at a sampling instant.
 *
 * @param step counts from zero
 * @param measurements each was taken its output's delay ago
 * @param readBack the inputs as the plant reports them; NaN where it does not
 * @param before the conditions as known just before this instant
 * @param conditions as known from now on
 * @param events what the link to the plant has noticed
 * @param runStep the step on the run's clock, from which a {@link ContinuousLoop}'s own departs
 * @param afterGap whether it is not known what moved the plant before this sample, or when
 */
public record Sample(
    long step,
    Outputs measurements,
    Inputs readBack,
    Conditions before,
    Conditions conditions,
    Authority authority,
    List<Event> events,
    long runStep,
    boolean afterGap) {
  /** Of a plant that is all the loop's. */
  public Sample(
      long step, Outputs measurements, Inputs readBack, Conditions before, Conditions conditions) {
    this(step, measurements, readBack, before, conditions, Authority.FULL, List.of(), step, false);
  }

  public Sample under(Authority other, List<Event> noticed) {
    return new Sample(
        step, measurements, readBack, before, conditions, other, noticed, runStep, afterGap);
  }
}
