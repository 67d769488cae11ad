package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** What the links of one run share: the request to stop, and the events that they have noticed. */
public final class LinkContext {
  /** A stop is seen within this many nanoseconds. */
  public static final long POLL = 20_000_000;

  private final BooleanSupplier stopped;
  private final List<Event> events = new ArrayList<>();
  private long step;

  public LinkContext(BooleanSupplier stopped) {
    this.stopped = stopped;
  }

  public boolean stopped() {
    return stopped.getAsBoolean() || Thread.currentThread().isInterrupted();
  }

  /** Sleeps, unless the run is to stop: that is a {@link CancellationException}. */
  public void pause(long nanoseconds) {
    for (long begun = System.nanoTime(), left = nanoseconds;
        ;
        left = nanoseconds - (System.nanoTime() - begun)) {
      if (stopped()) {
        throw new CancellationException();
      }
      if (left <= 0) {
        return;
      }
      LockSupport.parkNanos(Math.min(left, POLL));
    }
  }

  /** The sample that is being taken. */
  public long step() {
    return step;
  }

  public void at(long sample) {
    step = sample;
  }

  public void notice(String subject, Event.Kind kind, String text) {
    notice(new Event(subject, kind, text, step));
  }

  public void notice(Event event) {
    events.add(event);
  }

  /** Those since the last call. */
  public List<Event> takeEvents() {
    List<Event> taken = List.copyOf(events);
    events.clear();
    return taken;
  }
}
