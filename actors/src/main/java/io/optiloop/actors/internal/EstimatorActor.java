package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import io.optiloop.control.internal.loop.Estimator;
import io.optiloop.control.internal.loop.Observation;

/** Turns each measurement into an estimate. */
public final class EstimatorActor {
  /** What the loop knows at a sample. */
  public record Measurement(Observation seen) {}

  private EstimatorActor() {}

  public static Behavior<Measurement> create(
      Estimator estimator, Watch watch, ActorRef<ModifierActor.Estimated> next) {
    return Shell.of(
        watch,
        Role.ESTIMATOR,
        message ->
            next.tell(new ModifierActor.Estimated(message.seen, estimator.estimate(message.seen))));
  }
}
