package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.util.List;

/**
 * What the loop knows at a sampling instant.
 *
 * @param step counts from zero
 * @param inputs as applied over the interval that ends now
 * @param intended those inputs without the probe
 * @param heldConditions as known over that interval
 * @param conditions as known from now on
 * @param measurements for each output, the value that arrives now, which was taken its delay ago
 * @param parameters as learnt up to the last sample; empty if none is
 * @param events what the checks of this sample found
 * @param runStep see {@link Sample}
 * @param afterGap likewise
 */
public record Observation(
    long step,
    Inputs inputs,
    Inputs intended,
    Conditions heldConditions,
    Conditions conditions,
    Outputs measurements,
    ValueVector parameters,
    List<Event> events,
    Authority authority,
    long runStep,
    boolean afterGap) {

  /** With the model as it was given, and nothing to report. */
  public Observation(
      long step,
      Inputs inputs,
      Inputs intended,
      Conditions heldConditions,
      Conditions conditions,
      Outputs measurements) {
    this(
        step,
        inputs,
        intended,
        heldConditions,
        conditions,
        measurements,
        ValueVector.NONE,
        List.of(),
        Authority.FULL,
        step,
        false);
  }

  /** The same, on a clock that began at another step. */
  public Observation since(long begun) {
    return new Observation(
        step - begun,
        inputs,
        intended,
        heldConditions,
        conditions,
        measurements,
        parameters,
        Event.shifted(events, -begun),
        authority,
        runStep,
        afterGap);
  }

  public Observation with(Authority allowed, Outputs readings, List<Event> noticed) {
    return new Observation(
        step,
        inputs,
        intended,
        heldConditions,
        conditions,
        readings,
        parameters,
        List.copyOf(noticed),
        allowed,
        runStep,
        afterGap);
  }
}
