package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Place;

/** What is said of values that an FMU gives without complaint, although they mean nothing. */
final class Divergence {
  /** Beyond anything that a plant has in any unit. */
  private static final double HUGE = 1e30;

  private Divergence() {}

  static SimulationException failure(Place fmu, String variable, String value, double time) {
    return new SimulationException(
        "%s failed at t = %s: '%s' is %s. Check its inputs and parameters, or take shorter steps."
            .formatted(fmu, Values.seconds(time), variable, value));
  }

  /** A parameter may stand for "no limit", and a declared size says what is usual. */
  static boolean isHuge(FmuVariable variable, double value) {
    return Math.abs(value) > HUGE
        && variable.variability() == FmuVariable.Variability.CONTINUOUS
        && !(Math.abs(value) < 1e6 * variable.details().nominal());
  }

  static String warning(Place fmu, String variable, double value, double time) {
    return "%s: '%s' reaches %s at t = %s, so the FMU has probably diverged and its results mean nothing. Check its inputs and parameters, or take shorter steps."
        .formatted(fmu, variable, Values.brief(value), Values.seconds(time));
  }
}
