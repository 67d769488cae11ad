package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Observation;

/** Turns each estimate into modifiers. */
public final class ModifierActor {
  /** A sample with its estimate. */
  public record Estimated(Observation seen, Estimate estimate) {}

  private ModifierActor() {}

  public static Behavior<Estimated> create(
      ModifierEstimator estimator, Watch watch, ActorRef<ControllerActor.Modified> next) {
    return Shell.of(
        watch,
        Role.MODIFIER_ESTIMATOR,
        message -> {
          Estimate basis = estimator.basis(message.estimate);
          next.tell(
              new ControllerActor.Modified(
                  message.seen, basis, estimator.adapt(message.seen, basis)));
        });
  }
}
