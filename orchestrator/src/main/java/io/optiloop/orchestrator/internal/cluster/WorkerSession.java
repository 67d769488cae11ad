package io.optiloop.orchestrator.internal.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.delivery.ConsumerController;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.receptionist.Receptionist;
import akka.cluster.ClusterEvent;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Subscribe;
import io.optiloop.orchestrator.internal.cluster.Protocol.Ticket;
import io.optiloop.orchestrator.internal.study.Sink;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** A worker's time as one member of one cluster. Its actors pass tickets on to its threads. */
final class WorkerSession implements AutoCloseable {
  /** Why a session is over. */
  enum End {
    COMPLETE,
    /** The coordinator stopped or was lost, or it has removed this worker. */
    CUT_OFF,
    LEFT
  }

  private static final Duration ASK_AGAIN = Duration.ofSeconds(10);
  private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);
  private static final Duration SLOW = Duration.ofSeconds(5);

  /** The first heartbeat comes only when gossip has told the coordinator of this worker. */
  private static final Duration FIRST_BEAT = Duration.ofSeconds(20);

  private static final long POLL_MILLIS = 100;

  final SendWindow uploads;
  final SendWindow downloads;

  private final IntFunction<Protocol.Slot> names;
  private final Consumer<String> notes;
  private final Duration lostAfter;
  private final AtomicBoolean toldSlow = new AtomicBoolean();
  private final AtomicBoolean toldSilent = new AtomicBoolean();
  private final List<BlockingQueue<ConsumerController.Delivery<Ticket>>> inboxes;
  private final CompletableFuture<End> end = new CompletableFuture<>();
  private final ClusterNode<Void> node;
  private volatile boolean admitted;

  /** By when the coordinator must be heard from, on the clock of {@link System#nanoTime}. */
  private volatile long expected;

  WorkerSession(
      NodeSettings own,
      Endpoint coordinator,
      int slots,
      IntFunction<Protocol.Slot> names,
      Consumer<String> notes) {
    this.names = names;
    this.notes = notes;
    lostAfter = own.lostAfter();
    // A second or so hides any round trip, and leaves heartbeats most of their time.
    Duration queue = Duration.ofMillis(Math.min(2000, lostAfter.toMillis() / 8));
    uploads = new SendWindow(queue);
    downloads = new SendWindow(queue);
    inboxes =
        Stream.<BlockingQueue<ConsumerController.Delivery<Ticket>>>generate(
                LinkedBlockingQueue::new)
            .limit(slots)
            .toList();
    node = new ClusterNode<>(own, ClusterNode.WORKER, Behaviors.setup(this::start));
    node.join(coordinator);
  }

  private Behavior<Void> start(ActorContext<Void> context) {
    for (BlockingQueue<ConsumerController.Delivery<Ticket>> inbox : inboxes) {
      var controller = context.spawnAnonymous(ConsumerController.create(Protocol.SLOTS));
      context.watch(controller);
      controller.tell(new ConsumerController.Start<>(spawn(context, inbox::add)));
    }
    ActorRef<Protocol.Notice> notices = spawn(context, this::onNotice);
    context.getSystem().receptionist().tell(Receptionist.register(Protocol.WORKERS, notices));
    Cluster cluster = Cluster.get(context.getSystem());
    ActorRef<ClusterEvent.MemberEvent> members = spawn(context, event -> onMember(event, cluster));
    cluster.subscriptions().tell(Subscribe.create(members, ClusterEvent.MemberEvent.class));
    return Behaviors.empty();
  }

  private static <T> ActorRef<T> spawn(ActorContext<Void> context, Consumer<T> handler) {
    return context.spawnAnonymous(
        Behaviors.receiveMessage(
            message -> {
              handler.accept(message);
              return Behaviors.same();
            }));
  }

  private void onNotice(Protocol.Notice notice) {
    expected = System.nanoTime() + lostAfter.toNanos();
    if (notice instanceof Protocol.Dismiss dismiss) {
      dismiss.replyTo().tell(new Protocol.Received());
      end.complete(dismiss.complete() ? End.COMPLETE : End.CUT_OFF);
    }
  }

  private void onMember(ClusterEvent.MemberEvent event, Cluster cluster) {
    boolean coordinator = event.member().hasRole(ClusterNode.COORDINATOR);
    if (coordinator && !admitted) {
      expected = System.nanoTime() + lostAfter.plus(FIRST_BEAT).toNanos();
      admitted = true;
    }
    if ((event instanceof ClusterEvent.MemberDowned || event instanceof ClusterEvent.MemberRemoved)
        && (coordinator
            || event.member().uniqueAddress().equals(cluster.selfMember().uniqueAddress()))) {
      end.complete(End.CUT_OFF);
    }
  }

  Protocol.Slot slot(int thread) {
    return names.apply(thread);
  }

  /** Whether the coordinator has let this worker in. */
  boolean admitted() {
    return admitted;
  }

  boolean over() {
    return end.isDone();
  }

  void finish(End reason) {
    end.complete(reason);
  }

  void fail(Throwable problem) {
    end.completeExceptionally(problem);
  }

  /** Waits a moment for the end. What a thread failed with is thrown here. */
  Optional<End> pollEnd() throws InterruptedException {
    endIfCutOff();
    try {
      return Optional.of(end.get(POLL_MILLIS, TimeUnit.MILLISECONDS));
    } catch (TimeoutException e) {
      return Optional.empty();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw (RuntimeException) Objects.requireNonNull(e.getCause());
    }
  }

  /** Waits for a slot's next ticket. */
  ConsumerController.Delivery<Ticket> next(int slot) {
    try {
      while (!over()) {
        ConsumerController.Delivery<Ticket> delivery =
            inboxes.get(slot).poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (delivery != null) {
          return delivery;
        }
      }
      throw gone();
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Like {@link #ask}, for a request or an answer of so many bytes, once the link has room. */
  <R> R transfer(
      SendWindow window,
      int bytes,
      Ticket ticket,
      Function<ActorRef<R>, Protocol.Request> request) {
    try {
      long queued = System.nanoTime();
      SendWindow.Permit permit = window.acquire(bytes, this::over).orElseThrow(WorkerSession::gone);
      long sent = System.nanoTime();
      if (sent - queued > SLOW.toNanos() && !toldSlow.getAndSet(true)) {
        notes.accept(
            "warning: the link to the coordinator carries about %s kB/s, so runs wait to be sent. With 'folders: false' a study sends far less."
                .formatted(Math.round(window.rate() / 1000)));
      }
      try {
        return ask(ticket, request);
      } finally {
        window.release(permit, System.nanoTime() - sent);
      }
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Asks until there is an answer, each time after twice as long. A request is lost only if a
   * connection breaks, so the answer to an earlier one still counts.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A request that times out has been repeated.
  <R> R ask(Ticket ticket, Function<ActorRef<R>, Protocol.Request> request) {
    CompletableFuture<R> answer = new CompletableFuture<>();
    long due = System.nanoTime();
    for (long pause = ASK_AGAIN.toNanos(); !over(); ) {
      if (System.nanoTime() - due >= 0) {
        if (pause > ASK_AGAIN.toNanos() && !toldSilent.getAndSet(true)) {
          notes.accept("warning: the coordinator is slow to answer, so it is asked again.");
        }
        node.ask(ticket.coordinator(), request, LONGEST_PAUSE).thenAccept(answer::complete);
        due = System.nanoTime() + pause;
        pause = Math.min(2 * pause, LONGEST_PAUSE.toNanos());
      }
      try {
        return answer.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      } catch (TimeoutException | ExecutionException unanswered) {
        endIfCutOff();
      } catch (InterruptedException e) {
        throw new IllegalStateException(e);
      }
    }
    throw gone();
  }

  private void endIfCutOff() {
    if (node.ended() || (admitted && System.nanoTime() - expected > 0)) {
      end.complete(End.CUT_OFF);
    }
  }

  /** Unwinds a thread that waits for the coordinator when the session is over. */
  private static Sink.Failure gone() {
    return new Sink.Failure("the coordinator is gone.");
  }

  @Override
  public void close() {
    if (admitted && (end.isCompletedExceptionally() || end.getNow(End.LEFT) == End.LEFT)) {
      node.leave();
    }
    node.close();
  }
}
