package io.optiloop.orchestrator.internal.cluster;

import akka.actor.typed.delivery.ConsumerController;
import io.optiloop.orchestrator.internal.cluster.Protocol.Ticket;
import io.optiloop.orchestrator.internal.study.FinishedRun;
import io.optiloop.orchestrator.internal.study.SetupCache;
import io.optiloop.orchestrator.internal.study.Sink;
import io.optiloop.orchestrator.internal.study.StudyRunExecutor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One thread of a worker. It plays the runs of a ticket, and confirms it once they are stored. */
final class WorkerThread implements Sink {
  /** Quick runs are batched to about this length, which hides the network's round trips. */
  private static final long BATCH_NANOS = 200_000_000;

  private final WorkerSession session;
  private final Protocol.Slot name;
  private final List<Piece> pieces = new ArrayList<>();
  private final List<FinishedRun> runs = new ArrayList<>();
  private @Nullable Ticket ticket;
  private int held;

  private WorkerThread(WorkerSession session, int number) {
    this.session = session;
    name = session.slot(number);
  }

  /** Works until the session is over. The counter is raised for each run that is stored. */
  static void work(
      WorkerSession session,
      int number,
      Cache cache,
      BooleanSupplier interrupted,
      AtomicLong played) {
    WorkerThread slot = new WorkerThread(session, number);
    BooleanSupplier cancelled = () -> session.over() || interrupted.getAsBoolean();
    try (StudyRunExecutor executor = new StudyRunExecutor(slot, cancelled)) {
      int most = 1;
      while (true) {
        ConsumerController.Delivery<Ticket> delivery = session.next(number);
        SetupCache setups = cache.setups(session, delivery.message());
        Protocol.Batch batch = slot.claim(delivery.message(), most);
        long begun = System.nanoTime();
        long sent = begun;
        for (int run : batch.runs()) {
          executor.play(setups, run);
          if (cancelled.getAsBoolean()) {
            return;
          }
          played.incrementAndGet();
          if (batch.inherited() || System.nanoTime() - sent > 2 * BATCH_NANOS) {
            slot.send();
            sent = System.nanoTime();
          }
        }
        slot.send();
        delivery.confirmTo().tell(ConsumerController.confirmed());
        long fitting = BATCH_NANOS * batch.runs().size() / Math.max(1, System.nanoTime() - begun);
        most = (int) Math.max(1, Math.min(2L * batch.runs().size(), fitting));
      }
    }
  }

  private Protocol.Batch claim(Ticket next, int most) {
    ticket = next;
    return session.ask(next, replyTo -> new Protocol.Claim(next.number(), name, most, replyTo));
  }

  @Override
  public void put(Piece piece) {
    byte[] bytes = piece.bytes();
    for (int from = 0; from < bytes.length; ) {
      int to = Math.min(bytes.length, from + session.uploads.pieceSize());
      pieces.add(
          new Piece(
              piece.run(),
              piece.file(),
              piece.offset() + from,
              Arrays.copyOfRange(bytes, from, to)));
      hold(to - from);
      from = to;
    }
  }

  @Override
  public void finish(FinishedRun run) {
    runs.add(run);
    hold(run.size());
  }

  private void hold(int bytes) {
    held += bytes;
    if (held >= session.uploads.pieceSize()) {
      send();
    }
  }

  private void send() {
    if (held > 0) {
      session.<Protocol.Received>transfer(
          session.uploads,
          held,
          Objects.requireNonNull(ticket),
          replyTo ->
              new Protocol.Store(name.name(), List.copyOf(pieces), List.copyOf(runs), replyTo));
      pieces.clear();
      runs.clear();
      held = 0;
    }
  }
}
