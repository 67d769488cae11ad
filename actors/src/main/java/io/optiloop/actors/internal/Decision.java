package io.optiloop.actors.internal;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;

/**
 * One sample's way round the loop, as it returns to the scheduler.
 *
 * @param asked the controller's move
 * @param move what is applied: the regulator's move, or without one the controller's
 */
public record Decision(
    Observation seen, Estimate estimate, Modifiers modifiers, Move asked, Move move) {
  public Decision applying(Move applied) {
    return new Decision(seen, estimate, modifiers, asked, applied);
  }
}
