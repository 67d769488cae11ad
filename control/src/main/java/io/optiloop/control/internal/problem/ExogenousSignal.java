package io.optiloop.control.internal.problem;

import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * A disturbance, price or limit: a number that the controller does not set.
 *
 * @param start its first value
 * @param inModel whether it is an input of the model
 * @param preview its mean over the interval that begins at a sample; null if it is not known ahead
 */
public record ExogenousSignal(
    String name,
    String unit,
    Kind kind,
    double start,
    boolean inModel,
    @Nullable LongToDoubleFunction preview) {
  ExogenousSignal startingAt(double value) {
    return new ExogenousSignal(name, unit, kind, value, inModel, preview);
  }

  /** Of an unmeasured disturbance, the controller knows only the first value. */
  public enum Kind {
    MEASURED,
    UNMEASURED,
    CONSTANT
  }
}
