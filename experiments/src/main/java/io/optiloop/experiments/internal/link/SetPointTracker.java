package io.optiloop.experiments.internal.link;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What a set point's node may hold. A gateway can answer from a cache, and a write can go
 * unanswered, so a value that was written counts as possible until it is read back or overdue.
 */
final class SetPointTracker {
  /** The samples for which a write may stay unseen. */
  private static final int OVERDUE = 3;

  /** What a reading shows. */
  enum Finding {
    EXPECTED,
    /** Someone else has written. */
    MOVED,
    /** The last write was cut short, or has had no effect. */
    STOPPED
  }

  private record Sent(double value, TagClient.Fate fate, long step) {}

  private final double tolerance;
  private final List<Sent> unseen = new ArrayList<>();
  private double seen = Double.NaN;
  private double lastSent = Double.NaN;

  /** Whether the node has shown a write later than at the next sample. */
  private boolean lags;

  SetPointTracker(double tolerance) {
    this.tolerance = tolerance;
  }

  /** Forgets the writes, as when the input is no longer the loop's. */
  void reset(double value) {
    unseen.clear();
    seen = value;
  }

  void sent(double value, TagClient.Fate fate, long step) {
    unseen.add(new Sent(value, fate, step));
    lastSent = value;
  }

  double lastSent() {
    return lastSent;
  }

  boolean expects(double value) {
    return near(value, seen) || unseen.stream().anyMatch(sent -> near(value, sent.value));
  }

  Finding see(double value, long step) {
    boolean unchanged = Double.isNaN(seen) || near(value, seen);
    seen = value;
    // The oldest match, since a later write of the same value may still be on its way.
    int found =
        IntStream.range(0, unseen.size())
            .filter(k -> near(value, unseen.get(k).value))
            .findFirst()
            .orElse(-1);
    if (found >= 0) {
      lags |= step - unseen.get(found).step > 1;
      unseen.subList(0, found + 1).clear();

      return Finding.EXPECTED;
    }
    boolean clamped = unseen.stream().anyMatch(sent -> sent.fate == TagClient.Fate.CLAMPED);
    if (!unchanged || (clamped && !lags)) {
      unseen.removeIf(sent -> !lags || step - sent.step > 1);
      return clamped ? Finding.STOPPED : Finding.MOVED;
    }
    if (!unseen.isEmpty() && step - unseen.get(0).step >= OVERDUE) {
      // A write and its undoing leave no trace, and that is no fault.
      boolean ignored = !near(believed(), value);
      unseen.clear();
      return ignored || clamped ? Finding.STOPPED : Finding.EXPECTED;
    }
    return Finding.EXPECTED;
  }

  /** The most likely value. */
  double believed() {
    Sent last = unseen.isEmpty() ? null : unseen.get(unseen.size() - 1);
    return last != null && last.fate == TagClient.Fate.ACCEPTED ? last.value : seen;
  }

  DoubleSummaryStatistics possible() {
    return DoubleStream.concat(DoubleStream.of(seen), unseen.stream().mapToDouble(Sent::value))
        .summaryStatistics();
  }

  private boolean near(double a, double b) {
    return Math.abs(a - b) <= tolerance;
  }
}
