package io.optiloop.actors.internal;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import java.util.function.Consumer;

/** What every actor of the loop does round its work. */
final class Shell {
  private Shell() {}

  static <P, M extends P> akka.japi.function.Function<M, Behavior<P>> handler(
      Watch watch, Role role, Consumer<M> work) {
    return message -> {
      watch.work(role, () -> work.accept(message));
      return Behaviors.same();
    };
  }

  /** An actor with one kind of message. */
  static <M> Behavior<M> of(Watch watch, Role role, Consumer<M> work) {
    return Behaviors.receiveMessage(Shell.<M, M>handler(watch, role, work)::apply);
  }
}
