package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import io.optiloop.control.internal.loop.ContinuousLoop;
import io.optiloop.control.internal.loop.ControlLoop;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.loop.Sample;
import java.util.function.Consumer;

/** The parent of a loop's stages. It sends each sample down them, and releases what comes back. */
final class LoopActor {
  private sealed interface Message {}

  private record Measured(Sample sample) implements Message {}

  private record Decided(Decision decision) implements Message {}

  private LoopActor() {}

  /** Returns where samples go. A steady-state loop has no stages, and is one actor. */
  static Consumer<Sample> spawn(StageActor<?> parent, Loop loop, Consumer<Decision> next) {
    if (loop instanceof ContinuousLoop continuous) {
      ActorRef<Message> outer = parent.spawn(Role.LOOP, self -> fillGaps(self, continuous, next));
      return sample -> outer.tell(new Measured(sample));
    }
    if (!(loop instanceof ControlLoop stages)) {
      return parent.spawn(Role.CONTROLLER, loop::step, next);
    }
    ActorRef<Message> actor = parent.spawn(Role.LOOP, self -> start(self, stages, next));
    return sample -> actor.tell(new Measured(sample));
  }

  private static Consumer<Message> fillGaps(
      StageActor<Message> actor, ContinuousLoop loop, Consumer<Decision> next) {
    ActorRef<Message> self = actor.self();
    Consumer<Sample> inner =
        spawn(actor, loop.inner(), decision -> self.tell(new Decided(decision)));
    return message -> {
      if (message instanceof Measured measured) {
        loop.admit(measured.sample);
      }
      Decision last = message instanceof Decided decided ? decided.decision : null;
      loop.due().ifPresentOrElse(inner, () -> next.accept(loop.conclude(last)));
    };
  }

  private static Consumer<Message> start(
      StageActor<Message> actor, ControlLoop loop, Consumer<Decision> next) {
    ActorRef<Message> self = actor.self();
    Consumer<Decision> back = decision -> self.tell(new Decided(decision));
    Consumer<Decision> regulator =
        loop.regulator() == Regulator.NONE
            ? back
            : actor.spawn(Role.REGULATOR, loop::regulate, back);
    Consumer<ControlLoop.Adapted> controller = actor.spawn(Role.CONTROLLER, loop::plan, regulator);
    Consumer<ControlLoop.Estimated> modifiers =
        actor.spawn(Role.MODIFIER_ESTIMATOR, loop::adapt, controller);
    Consumer<Observation> estimator = actor.spawn(Role.ESTIMATOR, loop::estimate, modifiers);
    return message -> {
      if (message instanceof Measured measured) {
        estimator.accept(loop.io().validate(measured.sample));
      } else if (message instanceof Decided decided) {
        next.accept(loop.io().release(decided.decision));
      }
    };
  }
}
