package io.optiloop.orchestrator.internal.cluster;

import akka.actor.Address;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.receptionist.Receptionist;
import akka.cluster.ClusterEvent;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Down;
import akka.cluster.typed.Subscribe;
import java.time.Duration;
import java.util.Set;
import java.util.function.Consumer;

/**
 * The coordinator's watch over its workers. It alone judges who is lost, so workers need not reach
 * each other, and no second cluster can form: a worker that hears nothing from it stops.
 */
final class Membership {
  private static final Duration BEAT = Duration.ofMillis(250);

  private sealed interface News {}

  private record Lost(Address member) implements News {}

  private record Present(Set<ActorRef<Protocol.Notice>> workers) implements News {}

  private record Beat() implements News {}

  private final Consumer<Set<ActorRef<Protocol.Notice>>> listener;
  private Set<ActorRef<Protocol.Notice>> workers = Set.of();

  /** The listener is told who the workers are whenever that changes. */
  Membership(Consumer<Set<ActorRef<Protocol.Notice>>> listener) {
    this.listener = listener;
  }

  void spawnIn(ActorContext<?> parent) {
    parent.watch(
        parent.spawn(
            Behaviors.<News>withTimers(
                timers -> {
                  timers.startTimerWithFixedDelay(new Beat(), BEAT);
                  return Behaviors.setup(this::open);
                }),
            "membership"));
  }

  private Behavior<News> open(ActorContext<News> context) {
    Cluster cluster = Cluster.get(context.getSystem());
    cluster
        .subscriptions()
        .tell(
            Subscribe.create(
                context.messageAdapter(
                    ClusterEvent.UnreachableMember.class,
                    event -> new Lost(event.member().address())),
                ClusterEvent.UnreachableMember.class));
    ActorRef<Receptionist.Listing> listings =
        context.messageAdapter(
            Receptionist.Listing.class,
            listing -> new Present(listing.getAllServiceInstances(Protocol.WORKERS)));
    context.getSystem().receptionist().tell(Receptionist.subscribe(Protocol.WORKERS, listings));
    return Behaviors.receiveMessage(
        news -> {
          if (news instanceof Lost lost) {
            cluster.manager().tell(new Down(lost.member));
          } else if (news instanceof Present now) {
            workers = now.workers;
            listener.accept(workers);
          } else {
            workers.forEach(worker -> worker.tell(new Protocol.Alive()));
          }
          return Behaviors.same();
        });
  }
}
