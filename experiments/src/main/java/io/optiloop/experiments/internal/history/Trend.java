package io.optiloop.experiments.internal.history;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.io.SharedClock;
import io.optiloop.models.internal.units.Conversion;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One variable's values over time, in the experiment's unit.
 *
 * @param times in nanoseconds, ascending and distinct
 * @param values NaN where the file says that the value is bad
 */
record Trend(long[] times, double[] values) {
  /** An empty cell says nothing, and so is left out. Of rows with one time, the last counts. */
  static Trend of(Series series, SharedClock clock, Conversion conversion) {
    long[] at = clock.nanoseconds(series);
    double[] read = series.values();
    List<String> cells = series.texts();
    int[] order = series.order(clock.seconds(series));
    int[] filled = Arrays.stream(order).filter(row -> !cells.get(row).isEmpty()).toArray();
    int[] rows =
        IntStream.range(0, filled.length)
            .filter(k -> k + 1 == filled.length || at[filled[k + 1]] != at[filled[k]])
            .map(k -> filled[k])
            .toArray();
    return new Trend(
        Arrays.stream(rows).mapToLong(row -> at[row]).toArray(),
        Arrays.stream(rows)
            .mapToDouble(
                row -> Double.isFinite(read[row]) ? conversion.apply(read[row]) : Double.NaN)
            .toArray());
  }

  /** The entries whose indexes pass a test. */
  Trend where(IntPredicate kept) {
    int[] rows = IntStream.range(0, times.length).filter(kept).toArray();
    return new Trend(
        Arrays.stream(rows).mapToLong(k -> times[k]).toArray(),
        Arrays.stream(rows).mapToDouble(k -> values[k]).toArray());
  }

  Trend good() {
    return where(k -> !Double.isNaN(values[k]));
  }

  /** Without the rows that repeat an analyser's last result. */
  Trend changes() {
    return where(k -> k == 0 || values[k] != values[k - 1]);
  }

  /** With NaN for each value outside a range. */
  Trend within(double low, double high) {
    return new Trend(
        times, Arrays.stream(values).map(v -> v >= low && v <= high ? v : Double.NaN).toArray());
  }

  /**
   * Without the values that leave their neighbours' median by more than the variable ever moves,
   * and by more than half its size, as -9999 and a dropout to zero do.
   */
  Trend withoutSpikes() {
    double[] good = good().values;
    if (good.length < 5) {
      return this;
    }
    double[] medians =
        Points.of(
            good.length,
            k -> {
              int from = Math.max(0, Math.min(good.length - 5, k - 2));
              double[] near = Arrays.copyOfRange(good, from, from + 5);
              Arrays.sort(near);
              return near[2];
            });
    DoubleSummaryStatistics seen = Arrays.stream(medians).summaryStatistics();
    double[] kept = values.clone();
    int next = 0;
    for (int k = 0; k < kept.length; k++) {
      if (!Double.isNaN(kept[k])) {
        double usual = medians[next++];
        double most = Math.max(seen.getMax() - seen.getMin(), Math.abs(usual) / 2);
        kept[k] = Math.abs(kept[k] - usual) > most ? Double.NaN : kept[k];
      }
    }
    return new Trend(times, kept);
  }

  /** Without the bad stretches that end within this time, so that the value before them holds. */
  Trend bridged(long longest) {
    boolean[] dropped = new boolean[times.length];
    int from = 0;
    for (int k = 0; k < times.length; k++) {
      if (!Double.isNaN(values[k])) {
        Arrays.fill(dropped, from, k, from > 0 && times[k] - times[from] <= longest);
        from = k + 1;
      }
    }
    return where(k -> !dropped[k]);
  }

  /** Each value at the time of the next row. */
  Trend late() {
    int count = Math.max(0, times.length - 1);
    return new Trend(
        Arrays.copyOfRange(times, times.length - count, times.length),
        Arrays.copyOf(values, count));
  }

  /** The mean over an interval, with each value held until the next; NaN if a part is unknown. */
  double mean(long from, long to) {
    int k = countUpTo(from) - 1;
    if (k < 0) {
      return Double.NaN;
    }
    double first = values[k];
    double mean = first;
    for (k++; k < times.length && times[k] < to; k++) {
      long until = k + 1 < times.length ? Math.min(to, times[k + 1]) : to;
      mean += (values[k] - first) * (double) (until - times[k]) / (to - from);
    }
    return mean;
  }

  /** The value nearest to a time, or NaN if there is none within half a sample. */
  double nearest(long time, long sample) {
    int after = countUpTo(time);
    long since = after > 0 ? time - times[after - 1] : Long.MAX_VALUE;
    long until = after < times.length ? times[after] - time : Long.MAX_VALUE;
    if (since <= until) {
      return since < sample - sample / 2 ? values[after - 1] : Double.NaN;
    }
    return until <= sample / 2 ? values[after] : Double.NaN;
  }

  private int countUpTo(long time) {
    return Math.abs(Arrays.binarySearch(times, time) + 1);
  }
}
