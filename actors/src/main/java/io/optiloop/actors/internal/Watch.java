package io.optiloop.actors.internal;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Knows which actor is at work and since when, so that another thread can name one that has gone
 * silent, and books the time that each takes. The actors of a run share one thread.
 */
public final class Watch {
  /** An actor could not do its part of a sample. */
  public record Failure(Role role, Throwable cause) {}

  private record Turn(Role role, long since) {}

  private final long[] spent = new long[Role.values().length];
  private final Consumer<Failure> alarm;
  private volatile @Nullable Turn turn;

  /** The alarm is told of the first failure; after it, no actor works again. */
  public Watch(Consumer<Failure> alarm) {
    this.alarm = alarm;
  }

  private volatile boolean ended;

  void work(Role role, Runnable work) {
    if (ended) {
      return;
    }
    Turn begun = new Turn(role, System.nanoTime());
    turn = begun;
    try {
      work.run();
    } catch (RuntimeException | LinkageError | AssertionError | VirtualMachineError e) {
      end();
      alarm.accept(new Failure(role, e));
    } finally {
      turn = null;
      spent[role.ordinal()] += System.nanoTime() - begun.since;
    }
  }

  /** Stops all further work, also by an actor that wakes up late. */
  public void end() {
    ended = true;
  }

  /** The actor that has been at one piece of work for longer than the deadline. */
  public Optional<Role> silent(Duration deadline) {
    Turn now = turn;
    return now != null && System.nanoTime() - now.since > deadline.toNanos()
        ? Optional.of(now.role)
        : Optional.empty();
  }

  public double seconds(Role role) {
    return spent[role.ordinal()] / 1e9;
  }
}
