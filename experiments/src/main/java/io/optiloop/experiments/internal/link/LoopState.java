package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;

/** What a loop is doing, as a control system is told by the ordinal. */
public enum LoopState {
  STOPPED,
  CONTROLLING,
  ADVISING,
  HELD;

  public static LoopState of(Authority authority, Move move) {
    if (move.outcome() == Outcome.HELD) {
      return HELD;
    }
    return authority.action() == Authority.Action.ADVISE ? ADVISING : CONTROLLING;
  }
}
