package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.rates.RateBelief;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an adaptation has learnt besides its modifiers.
 *
 * @param parameters the value of each learnt parameter; empty if none is learnt
 * @param deviations their standard deviations
 * @param events what it noticed at this sample
 * @param rates null unless it corrects the rates
 */
public record Learning(
    ValueVector parameters, ValueVector deviations, List<Event> events, @Nullable Rates rates) {
  /**
   * A belief about the model's rates, and the standard deviations of it to keep from each limit.
   */
  public record Rates(RateBelief belief, double backOff) {}

  public static final Learning NONE =
      new Learning(ValueVector.NONE, ValueVector.NONE, List.of(), null);

  public static Learning of(RateBelief belief, double backOff) {
    return new Learning(
        belief.parameters(), belief.deviations(), List.of(), new Rates(belief, backOff));
  }
}
