package io.optiloop.fmus.internal;

import java.util.OptionalDouble;

/**
 * How the FMUs of an SSP system exchange their values.
 *
 * @param step the time between exchanges; by default it follows from the system and the interval
 * @param sample the time between a loop's samples; empty in a simulation, whose rows set the pace
 * @param iterate whether an exchange is repeated until nothing changes
 */
public record SystemOptions(OptionalDouble step, OptionalDouble sample, boolean iterate) {
  public static final SystemOptions DEFAULTS =
      new SystemOptions(OptionalDouble.empty(), OptionalDouble.empty(), true);
}
