package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.orchestrator.internal.study.WorkerPool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A worker process. Whenever it is cut off, it joins again as a new member. */
public final class Worker {
  private static final String ADVICE =
      "Check that 'optiloop study --listen' runs with this very address, that both have the same"
          + " --tls certificate or none, and that each can connect to the other.";
  private static final long RETRY_MILLIS = 300;

  /** Joining is begun anew after this, in case the coordinator was replaced meanwhile. */
  private static final Duration ADMISSION = Duration.ofSeconds(20);

  /**
   * How a worker serves.
   *
   * @param own where it listens; null for a free port on the route to the coordinator
   * @param patience how long it waits to be let in
   * @param stay whether it goes on after a complete study
   */
  public record Options(
      NodeSettings coordinator,
      @Nullable NodeSettings own,
      int threads,
      Duration patience,
      boolean stay) {}

  private final Options options;
  private final BooleanSupplier interrupted;
  private final Consumer<String> notes;
  private final Endpoint coordinator;
  private final AtomicLong played = new AtomicLong();
  private final String process = UUID.randomUUID().toString();
  private int lives;
  private boolean warned;
  private long lastAdmitted = System.nanoTime();

  private Worker(Options options, BooleanSupplier interrupted, Consumer<String> notes) {
    this.options = options;
    this.interrupted = interrupted;
    this.notes = notes;
    coordinator = options.coordinator.endpoint();
  }

  /** Serves until a study is complete, or until it is interrupted. */
  public static void serve(Options options, BooleanSupplier interrupted, Consumer<String> notes) {
    try (Cache cache = new Cache(notes)) {
      new Worker(options, interrupted, notes).serve(cache);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void serve(Cache cache) throws InterruptedException {
    notes.accept("Looking for the coordinator at " + coordinator + ".");
    while (!interrupted.getAsBoolean()) {
      Optional<InetAddress> route = options.coordinator.probe(this::onRefusal);
      if (route.isEmpty()) {
        Thread.sleep(RETRY_MILLIS);
      } else if (session(route.get(), cache) == WorkerSession.End.COMPLETE) {
        notes.accept("The study is complete; " + played.getAndSet(0) + " runs were played here.");
        if (!options.stay) {
          return;
        }
      }
      if (!interrupted.getAsBoolean() && outOfPatience()) {
        throw new SimulationException(
            "no coordinator at %s has let this worker in within %s. %s"
                .formatted(coordinator, Durations.text(options.patience.toNanos()), ADVICE));
      }
    }
  }

  private void onRefusal() {
    if (!warned) {
      notes.accept(
          "warning: something listens at "
              + coordinator
              + ", but has not let this worker in. "
              + ADVICE);
    }
    warned = true;
  }

  private boolean outOfPatience() {
    return System.nanoTime() - lastAdmitted > options.patience.toNanos();
  }

  private WorkerSession.End session(InetAddress route, Cache cache) throws InterruptedException {
    NodeSettings own = options.own != null ? options.own : options.coordinator.at(route, 0);
    int life = lives++;
    try (WorkerSession session =
            new WorkerSession(
                own,
                coordinator,
                options.threads,
                thread -> new Protocol.Slot(process, life, thread),
                notes);
        WorkerPool pool =
            new WorkerPool(
                options.threads,
                number -> WorkerThread.work(session, number, cache, interrupted, played),
                session::fail,
                () -> session.finish(WorkerSession.End.LEFT))) {
      long begun = System.nanoTime();
      boolean announced = false;
      Optional<WorkerSession.End> end = Optional.empty();
      while (end.isEmpty() && !interrupted.getAsBoolean()) {
        end = session.pollEnd();
        if (session.admitted()) {
          lastAdmitted = System.nanoTime();
          if (!announced) {
            notes.accept("Joined " + coordinator + " with " + options.threads + " threads.");
            announced = true;
          }
        } else if (outOfPatience() || System.nanoTime() - begun > ADMISSION.toNanos()) {
          onRefusal();
          break;
        }
      }
      if (announced && end.equals(Optional.of(WorkerSession.End.CUT_OFF))) {
        notes.accept("Cut off from the coordinator; trying to join again.");
      }
      return end.orElse(WorkerSession.End.LEFT);
    }
  }
}
