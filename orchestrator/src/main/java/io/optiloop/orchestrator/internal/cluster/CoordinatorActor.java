package io.optiloop.orchestrator.internal.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.delivery.WorkPullingProducerController;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.optiloop.orchestrator.internal.cluster.Protocol.Request;
import io.optiloop.orchestrator.internal.cluster.Protocol.Ticket;
import io.optiloop.orchestrator.internal.study.Sink;
import io.optiloop.orchestrator.internal.study.StudyProgress;
import java.util.Optional;

/** The coordinator's actor. It issues tickets on demand, serves files and stores results. */
final class CoordinatorActor {
  private static final int LARGEST_BATCH = 500;

  private record Demand(ActorRef<Ticket> sendTo) implements Request {}

  private final StudyProgress progress;
  private final SharedFiles sharedFiles;
  private final Batches batches;
  private final Membership membership;
  private long tickets;

  CoordinatorActor(
      StudyProgress progress, SharedFiles sharedFiles, Batches batches, Membership membership) {
    this.progress = progress;
    this.sharedFiles = sharedFiles;
    this.batches = batches;
    this.membership = membership;
  }

  /** The actor waits on the disk, so it is kept off the threads that carry heartbeats. */
  Behavior<Void> guardian() {
    return Behaviors.setup(
        context -> {
          context.watch(
              context.spawn(
                  Behaviors.setup(this::open), "coordinator", DispatcherSelector.blocking()));
          membership.spawnIn(context);
          return Behaviors.empty();
        });
  }

  private Behavior<Request> open(ActorContext<Request> context) {
    var producer =
        context.spawn(
            WorkPullingProducerController.create(
                Ticket.class, "tickets", Protocol.SLOTS, Optional.empty()),
            "producer");
    context.watch(producer);
    producer.tell(
        new WorkPullingProducerController.Start<>(
            context.messageAdapter(
                WorkPullingProducerController.<Ticket>requestNextClass(),
                next -> new Demand(next.sendNextTo()))));

    return Behaviors.receiveMessage(
        request -> {
          try {
            answer(request, context.getSelf());
          } catch (RuntimeException e) {
            progress.fail(e);
          }
          return Behaviors.same();
        });
  }

  private void answer(Request request, ActorRef<Request> self) {
    if (request instanceof Demand demand && progress.hasUntaken()) {
      demand.sendTo.tell(new Ticket(tickets++, sharedFiles.hash(), self));

    } else if (request instanceof Protocol.Describe describe) {
      describe.replyTo().tell(sharedFiles.contents());
    } else if (request instanceof Protocol.Fetch fetch) {
      fetch
          .replyTo()
          .tell(new Protocol.Chunk(sharedFiles.chunk(fetch.hash(), fetch.offset(), fetch.most())));
    } else if (request instanceof Protocol.Claim claim) {
      int most = Math.min(LARGEST_BATCH, claim.most());
      claim.replyTo().tell(batches.claim(claim.ticket(), claim.slot(), most));
    } else if (request instanceof Protocol.Store store) {
      Sink sink = progress.sink(store.slot());
      store.pieces().forEach(sink::put);
      store.runs().forEach(sink::finish);
      store.replyTo().tell(new Protocol.Received());
    }
  }
}
