package io.optiloop.orchestrator.internal.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.delivery.ConsumerController;
import akka.actor.typed.receptionist.ServiceKey;
import io.optiloop.orchestrator.internal.study.FinishedRun;
import io.optiloop.orchestrator.internal.study.Sink;
import java.util.List;
import java.util.Objects;

/** The messages between a coordinator and its workers. Any request may safely be repeated. */
public final class Protocol {
  /** Nodes work together only if this is equal, since another version may give other numbers. */
  static final String VERSION =
      Objects.requireNonNullElse(
          Protocol.class.getPackage().getImplementationVersion(), "unpackaged");

  /** Where the workers' threads ask for tickets. */
  static final ServiceKey<ConsumerController.Command<Ticket>> SLOTS =
      ServiceKey.create(ConsumerController.serviceKeyClass(), "slots");

  static final ServiceKey<Notice> WORKERS = ServiceKey.create(Notice.class, "workers");

  private Protocol() {}

  /** Marks what is sent as Jackson CBOR. */
  public interface Message {}

  /**
   * The right to a batch of runs, which Akka delivers again if its worker is lost. The runs are
   * chosen only when it is claimed, so none waits in a busy worker's queue while others are idle.
   *
   * @param study the hash of the study's files
   */
  record Ticket(long number, String study, ActorRef<Request> coordinator) implements Message {}

  /** What a coordinator tells a worker unasked. */
  sealed interface Notice extends Message {}

  /** Its heartbeat. Results go the other way, so it does not wait behind them. */
  record Alive() implements Notice {}

  /** Tells a worker that the coordinator is going, with its study complete or not. */
  record Dismiss(boolean complete, ActorRef<Received> replyTo) implements Notice {}

  /** What a coordinator's actor takes. */
  interface Request {}

  record Describe(ActorRef<Contents> replyTo) implements Request, Message {}

  /** A file, known by its SHA-256 hash. */
  record Item(String name, String hash, long size) {}

  record Contents(String version, Item study, List<Item> sources) implements Message {}

  record Fetch(String hash, long offset, int most, ActorRef<Chunk> replyTo)
      implements Request, Message {}

  record Chunk(byte[] bytes) implements Message {}

  /** One thread of a worker. The process gets a new life each time that it joins. */
  record Slot(String process, int life, int thread) {
    /** Fit for a file. */
    String name() {
      return process + "-" + life + "-" + thread;
    }
  }

  record Claim(long ticket, Slot slot, int most, ActorRef<Batch> replyTo)
      implements Request, Message {}

  /** If it is inherited from a lost worker, each run is sent at once, to show which one kills. */
  record Batch(List<Integer> runs, boolean inherited) implements Message {}

  record Store(
      String slot, List<Sink.Piece> pieces, List<FinishedRun> runs, ActorRef<Received> replyTo)
      implements Request, Message {}

  /** Sent once all is on the coordinator's disk. */
  record Received() implements Message {}
}
