package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.ChildFailed;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.optiloop.models.internal.io.Durations;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The root of a run's actors. It has a thread of its own, so that it hears of a deadline while a
 * stage is stuck. No stage is restarted, since what it had learnt would be lost.
 */
final class Supervisor {
  sealed interface Report {}

  /** The run is complete or cancelled. */
  record Stop() implements Report {}

  /** The timer of an actor that is still at one message. */
  record Overdue(Role role) implements Report {}

  /** An actor's last message. */
  record Worked(Role role, double seconds) implements Report {}

  private final Map<Role, Double> seconds = new EnumMap<>(Role.class);
  private final CompletableFuture<RunEnding> ending;

  private Supervisor(CompletableFuture<RunEnding> ending) {
    this.ending = ending;
  }

  /** The ending comes once every actor has stopped, or at once if one is overdue. */
  static Behavior<Report> create(RunContext run, CompletableFuture<RunEnding> ending) {
    return Behaviors.setup(context -> new Supervisor(ending).watch(context, run));
  }

  private Behavior<Report> watch(ActorContext<Report> context, RunContext run) {
    ActorRef<Scheduler.Message> scheduler =
        context.spawn(Scheduler.create(run, context.getSelf()), Role.SCHEDULER.label());
    context.watch(scheduler);
    return Behaviors.receive(Report.class)
        .onMessage(
            Worked.class,
            worked -> {
              seconds.merge(worked.role, worked.seconds, Double::sum);
              return Behaviors.same();
            })
        .onMessage(
            Stop.class,
            stop -> {
              context.stop(scheduler);
              return Behaviors.same();
            })
        .onMessage(
            Overdue.class,
            overdue ->
                end(
                    new RunEnding.Failure(
                        overdue.role,
                        new TimeoutException(
                            "it gave no answer within "
                                + Durations.text(run.deadline().toNanos())
                                + ". If it needs longer, raise time.deadline."))))
        .onSignal(
            ChildFailed.class,
            failed -> end(RunEnding.Failure.of(Role.SCHEDULER, failed.getCause())))
        .onSignal(Terminated.class, stopped -> end(null))
        .build();
  }

  private Behavior<Report> end(RunEnding.@Nullable Failure failure) {
    ending.complete(new RunEnding(Optional.ofNullable(failure), Map.copyOf(seconds)));
    return Behaviors.stopped();
  }
}
