package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.orchestrator.internal.study.Sink;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Bounds the bytes that a worker has on their way in one direction. The bound follows what the link
 * carries in a target time, so heartbeats never wait long behind results.
 */
final class SendWindow {
  static final int LEAST = 8 * 1024;
  private static final int MOST = 4 * 1024 * 1024;

  /** Leave to send some bytes, with all that were under way then, these included. */
  record Permit(int bytes, long underWay) {}

  private final long target;
  private final Deque<Thread> waiting = new ArrayDeque<>();
  private long limit = 4 * LEAST;
  private long underWay;

  SendWindow(Duration target) {
    this.target = target.toNanos();
  }

  /** The size into which a file is best cut now. */
  synchronized int pieceSize() {
    return (int) Math.min(Sink.CHUNK, limit / 4);
  }

  /**
   * Waits its turn, and then until the bytes fit or nothing else is under way.
   *
   * @return empty if it was given up
   */
  synchronized Optional<Permit> acquire(int bytes, BooleanSupplier givenUp)
      throws InterruptedException {
    Thread self = Thread.currentThread();
    waiting.add(self);
    try {
      while (!self.equals(waiting.peek()) || (underWay > 0 && underWay + bytes > limit)) {
        if (givenUp.getAsBoolean()) {
          return Optional.empty();
        }
        wait(100);
      }
      underWay += bytes;
      return Optional.of(new Permit(bytes, underWay));
    } finally {
      waiting.remove(self);
      notifyAll();
    }
  }

  /** Takes the nanoseconds until the answer came. */
  synchronized void release(Permit permit, long elapsed) {
    underWay -= permit.bytes;
    long carried = (long) ((double) permit.underWay * target / Math.max(1, elapsed));
    long next =
        elapsed > target ? carried : Math.max(limit, Math.min(carried, limit + permit.bytes));
    limit = Math.max(LEAST, Math.min(MOST, next));
    notifyAll();
  }

  /** The bytes a second that the link carries, as far as they have been tried. */
  synchronized double rate() {
    return limit * 1e9 / target;
  }
}
