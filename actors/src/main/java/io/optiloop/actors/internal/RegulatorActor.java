package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import io.optiloop.control.internal.loop.Regulator;

/** Turns each of the controller's moves, taken as a target, into the move that is applied. */
public final class RegulatorActor {
  private RegulatorActor() {}

  public static Behavior<Decision> create(
      Regulator regulator, Watch watch, ActorRef<Decision> next) {
    return Shell.of(
        watch,
        Role.REGULATOR,
        above -> next.tell(above.applying(regulator.regulate(above.seen(), above.asked()))));
  }
}
