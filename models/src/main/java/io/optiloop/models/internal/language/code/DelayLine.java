package io.optiloop.models.internal.language.code;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * The past of a signal, as knots between which it is cubic. The knots lie in runs, within each of
 * which the signal is smooth. As a subroutine, it gives the value at a time.
 */
public final class DelayLine implements Subroutine {
  /** A smoother break than this does a cubic little harm. */
  public static final int MAX_ORDER = 2;

  private static final int STENCIL = 4;
  private static final double TOLERANCE = 1e-9;
  private static final double LEAST_SIZE = 1e-3;

  // Three numbers a knot: its time, its value, and the time at which its run began.
  private double[] knots = new double[3 * 64];
  private int count;
  // By its time, each break's order: the lowest derivative that may jump there.
  private final NavigableMap<Double, Integer> breaks = new TreeMap<>();
  private double before;

  /** From now on, it has always had this value. */
  public void reset(double value) {
    count = 0;
    breaks.clear();
    before = value;
  }

  /**
   * Begins a run, and forgets what lies more than {@code kept} before it.
   *
   * @param order the lowest derivative that may jump here, if the value does not
   */
  public void begin(double time, double value, int order, double kept) {
    double last = count == 0 ? before : value(count - 1);
    if (Math.abs(value - last) > 1e3 * TOLERANCE * Math.max(Math.abs(value), LEAST_SIZE)) {
      breaks.put(time, 0);
    } else if (order <= MAX_ORDER) {
      breaks.merge(time, order, Math::min);
    }
    int old = Math.max(0, find(time - kept) - STENCIL);
    if (2 * old > count) {
      count -= old;
      System.arraycopy(knots, 3 * old, knots, 0, 3 * count);
      breaks.headMap(time(0)).clear();
    }
    append(time, value, time);
  }

  /** Continues the run. */
  public void add(double time, double value) {
    double run = run(count - 1);
    // Two knots that nearly coincide would magnify rounding.
    if (count > 1
        && run(count - 2) == run
        && time - time(count - 1) < 1e-4 * (time - time(count - 2))) {
      count--;
    }
    if (time > time(count - 1)) {
      append(time, value, run);
    }
  }

  private void append(double time, double value, double run) {
    if (3 * count == knots.length) {
      knots = Arrays.copyOf(knots, 2 * knots.length);
    }
    knots[3 * count] = time;
    knots[3 * count + 1] = value;
    knots[3 * count++ + 2] = run;
  }

  /** The time of the last break up to this time, which changes as one comes out of the line. */
  public double lastBreak(double time) {
    return Objects.requireNonNullElse(breaks.floorKey(time), Double.NEGATIVE_INFINITY);
  }

  public double nextBreak(double time) {
    return Objects.requireNonNullElse(breaks.higherKey(time), Double.POSITIVE_INFINITY);
  }

  public int order(double breakTime) {
    return breaks.getOrDefault(breakTime, MAX_ORDER);
  }

  /** How far off the next knot may be, as the fourth difference of the last five tells. */
  public double longestStep() {
    int first = count - STENCIL - 1;
    if (first < 0 || run(first) != run(count - 1)) {
      return Double.POSITIVE_INFINITY;
    }
    double difference = 0;
    double size = LEAST_SIZE;
    for (int i = first; i < count; i++) {
      double term = value(i) - value(first);
      for (int j = first; j < count; j++) {
        term /= j == i ? 1 : time(i) - time(j);
      }
      difference += term;
      size = Math.max(size, Math.abs(value(i)));
    }
    return Math.pow(TOLERANCE * size / Math.abs(difference), 1.0 / STENCIL);
  }

  @Override
  public void solve(double[] work, int at) {
    work[at + 2] = interpolate(work[at], false);
  }

  @Override
  public void differentiate(double[] work, int at) {
    work[at + 2] = interpolate(work[at], true);
  }

  private double interpolate(double time, boolean slope) {
    int k = find(time);
    if (k < 0 || k == count - 1 || run(k + 1) != run(k)) {
      return slope ? 0 : k < 0 ? before : value(k);
    }
    int first = k;
    int last = k + 1;
    for (int more = 0; more < STENCIL && last - first + 1 < STENCIL; more++) {
      if (more % 2 == 0) {
        first -= first > 0 && run(first - 1) == run(k) ? 1 : 0;
      } else {
        last += last + 1 < count && run(last + 1) == run(k) ? 1 : 0;
      }
    }
    double sum = slope ? 0 : value(k);
    for (int i = first; i <= last; i++) {
      double weight = 1;
      double rate = 0;
      for (int j = first; j <= last; j++) {
        if (j != i) {
          rate = (rate * (time - time(j)) + weight) / (time(i) - time(j));
          weight *= (time - time(j)) / (time(i) - time(j));
        }
      }
      sum += (slope ? rate : weight) * (value(i) - value(k));
    }
    return sum;
  }

  /** The last knot up to a time; -1 if there is none. */
  private int find(double time) {
    int low = -1;
    for (int high = count - 1; low < high; ) {
      int middle = (low + high + 1) / 2;
      if (time(middle) <= time) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  private double time(int knot) {
    return knots[3 * knot];
  }

  private double value(int knot) {
    return knots[3 * knot + 1];
  }

  private double run(int knot) {
    return knots[3 * knot + 2];
  }

  public void save(DoubleStream.Builder saved) {
    saved.add(before).add(count).add(breaks.size());
    Arrays.stream(knots, 0, 3 * count).forEach(saved);
    breaks.forEach((time, order) -> saved.add(time).add(order));
  }

  /** Takes what {@link #save} gave; false if that is not what comes next. */
  public boolean restore(DoubleBuffer saved) {
    if (saved.remaining() < 3) {
      return false;
    }
    reset(saved.get());
    double knotCount = saved.get();
    double breakCount = saved.get();
    if (!(knotCount >= 0
        && breakCount >= 0
        && 3 * knotCount + 2 * breakCount <= saved.remaining())) {
      return false;
    }
    for (int k = 0; k < (int) knotCount; k++) {
      append(saved.get(), saved.get(), saved.get());
    }
    for (int k = 0; k < (int) breakCount; k++) {
      breaks.put(saved.get(), (int) saved.get());
    }
    return true;
  }
}
