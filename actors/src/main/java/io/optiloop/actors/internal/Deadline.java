package io.optiloop.actors.internal;

import akka.actor.Cancellable;
import akka.dispatch.ExecutionContexts;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import scala.concurrent.ExecutionContext;

/**
 * One actor's timer. It is not set anew for each message, which costs more than passing a message
 * on: when it fires, it is set again for the earliest time at which the actor can be overdue.
 */
final class Deadline {
  /** Akka refuses a timer of more than 2^31 ticks. */
  private static final Duration LONGEST = Duration.ofDays(3650);

  /** A timer must not fire on the actor's own thread, which is the one that is stuck. */
  private static final ExecutionContext ON_TIMER = ExecutionContexts.fromExecutor(Runnable::run);

  private static final long IDLE = Long.MIN_VALUE;

  private final akka.actor.typed.Scheduler clock;
  private final long nanoseconds;
  private final Runnable overdue;
  private volatile long begun = IDLE;
  private @Nullable Cancellable timer;
  private boolean cancelled;

  Deadline(akka.actor.typed.Scheduler clock, Duration limit, Runnable overdue) {
    this.clock = clock;
    this.overdue = overdue;
    nanoseconds = (limit.compareTo(LONGEST) < 0 ? limit : LONGEST).toNanos();
    check();
  }

  /** Takes the time of {@link System#nanoTime} at which work on a message begins. */
  void begin(long now) {
    begun = now;
  }

  void end() {
    begun = IDLE;
  }

  synchronized void cancel() {
    cancelled = true;
    if (timer != null) {
      timer.cancel();
    }
  }

  private synchronized void check() {
    long now = System.nanoTime();
    long since = begun;
    long left = since == IDLE ? nanoseconds : nanoseconds - (now - since);
    if (left <= 0) {
      overdue.run();
    } else if (!cancelled) {
      timer = clock.scheduleOnce(Duration.ofNanos(left), this::check, ON_TIMER);
    }
  }
}
