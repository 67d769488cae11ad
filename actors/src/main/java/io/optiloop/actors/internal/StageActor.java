package io.optiloop.actors.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.ChildFailed;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What every actor of a run does round its work. A timer tells the supervisor if a message takes
 * too long, and a failure, its own or a child's, stops it and goes on upwards.
 *
 * @param <M> its messages
 */
final class StageActor<M> {
  /** Spawns any children of an actor, and gives what it does with a message. */
  interface Work<M> {
    Consumer<M> start(StageActor<M> actor);
  }

  private final ActorContext<M> context;
  private final Role role;
  private final ActorRef<Supervisor.Report> supervisor;
  private final Duration deadline;
  private final Deadline timer;
  private long nanoseconds;

  private StageActor(
      ActorContext<M> context,
      Role role,
      ActorRef<Supervisor.Report> supervisor,
      Duration deadline) {
    this.context = context;
    this.role = role;
    this.supervisor = supervisor;
    this.deadline = deadline;
    timer =
        new Deadline(
            context.getSystem().scheduler(),
            deadline,
            () -> supervisor.tell(new Supervisor.Overdue(role)));
  }

  static <M> Behavior<M> create(
      Role role, ActorRef<Supervisor.Report> supervisor, Duration deadline, Work<M> work) {
    return Behaviors.setup(
        context -> {
          StageActor<M> actor = new StageActor<>(context, role, supervisor, deadline);
          Consumer<M> handler = work.start(actor);
          return Behaviors.receive(
              (same, message) -> actor.onMessage(handler, message),
              (same, signal) -> {
                if (signal instanceof ChildFailed failed) {
                  throw RunEnding.Failure.of(role, failed.getCause());
                } else if (signal instanceof PostStop) {
                  actor.timer.cancel();
                  supervisor.tell(new Supervisor.Worked(role, actor.nanoseconds / 1e9));
                }
                return Behaviors.same();
              });
        });
  }

  ActorRef<M> self() {
    return context.getSelf();
  }

  <C> ActorRef<C> spawn(Role child, Work<C> work) {
    ActorRef<C> spawned = context.spawn(create(child, supervisor, deadline, work), child.label());
    context.watch(spawned);
    return spawned;
  }

  /** A child that answers each message with one for the next stage. */
  <I, O> Consumer<I> spawn(Role child, Function<I, O> stage, Consumer<O> next) {
    return this.<I>spawn(child, actor -> message -> next.accept(stage.apply(message)))::tell;
  }

  private Behavior<M> onMessage(Consumer<M> handler, M message) {
    long begun = System.nanoTime();
    timer.begin(begun);
    try {
      handler.accept(message);
    } catch (Throwable e) {
      // Left alone, an Error would end the whole actor system and name no stage.
      throw RunEnding.Failure.of(role, e);
    } finally {
      timer.end();
      nanoseconds += System.nanoTime() - begun;
    }
    return Behaviors.same();
  }
}
