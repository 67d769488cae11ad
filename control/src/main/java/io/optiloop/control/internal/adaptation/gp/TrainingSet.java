package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SquaredExponential;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;

/**
 * The rows that are learnt from, with the correlations between their points. Their number is
 * bounded by merging neighbours that say the same, so a plant at rest pushes no knowledge out.
 */
final class TrainingSet {
  /** The rows that bring on a merge, and those that remain. The cost of a refit is their cube. */
  private static final int MAX_ROWS = 100;

  private static final int KEPT = MAX_ROWS * 4 / 5;

  /** The latest rows stay single samples, so that a change can be dated among them. */
  private static final int SINGLE = 20;

  /** Rows this far apart in the scaled inputs are not merged; the oldest row goes instead. */
  private static final double FARTHEST = 0.1;

  private static final int MAX_CHANGES = 3;

  /** The length scale of the detail; that of the trend is the whole range. */
  private static final double DETAIL_LENGTH = 0.4;

  /** Valves commonly stick over 1 to 3% of their travel. */
  static final double STICTION_LENGTH = 0.015;

  final List<TrainingRow> rows = new ArrayList<>();

  /** The samples at which the plant changed. */
  final List<Long> changes = new ArrayList<>();

  /** The samples after a gap, at which the plant's state was as little known as at the first. */
  final NavigableSet<Long> restarts = new TreeSet<>();

  /** The model's time constant, in samples. */
  final double tau;

  /** The trend of the residual over the range, its local detail, and stiction. */
  final List<SquaredExponential> kernels;

  /** For each kernel, the correlations of the rows' points. */
  final double[][][] correlations;

  /** Whether the plant is said to start at rest. */
  final boolean settled;

  private final int delay;
  private final Map<Double, ResidualKernel> byLag = new HashMap<>();

  TrainingSet(double tau, int dimensions, int delay, boolean settled) {
    this.settled = settled;
    this.tau = tau;
    this.delay = delay;
    // Points lie further apart in more dimensions, by the root of their number.
    double reach = Math.sqrt(Math.max(1, dimensions / 2.0));
    kernels =
        List.of(
            new SquaredExponential(reach),
            new SquaredExponential(DETAIL_LENGTH * reach),
            new SquaredExponential(STICTION_LENGTH));
    correlations = new double[kernels.size()][capacity()][capacity()];
  }

  int capacity() {
    return MAX_ROWS + delay;
  }

  int size() {
    return rows.size();
  }

  TrainingRow last() {
    return rows.get(rows.size() - 1);
  }

  boolean full() {
    return rows.size() == capacity();
  }

  void add(TrainingRow row) {
    int i = rows.size();
    rows.add(row);
    for (int k = 0; k < correlations.length; k++) {
      for (int j = 0; j <= i; j++) {
        correlations[k][i][j] = kernels.get(k).at(row.point, rows.get(j).point);
        correlations[k][j][i] = correlations[k][i][j];
      }
    }
  }

  /** The covariances under a lag, in samples. They hold until the rows are merged or a change. */
  ResidualKernel kernel(double lag) {
    return byLag.computeIfAbsent(lag, key -> new ResidualKernel(this, lag));
  }

  /** The sample from which the unknown state of a row has been decaying. */
  long origin(int row) {
    return Objects.requireNonNullElse(restarts.floor(rows.get(row).first), rows.get(0).first);
  }

  /** Notes a change. What came before the last few is forgotten. */
  void changeAt(long step) {
    changes.add(step);
    long from = changes.size() > MAX_CHANGES ? changes.remove(0) : 0;
    replace(
        rows.stream()
            .filter(row -> row.first >= from || row.first >= last().first - delay - SINGLE)
            .toList());
  }

  void compress() {
    List<TrainingRow> all = new ArrayList<>(rows);
    while (all.size() > KEPT + delay) {
      double[] costs = mergeCosts(all);
      int best = 0;
      for (int i = 1; i < costs.length; i++) {
        best = costs[i] < costs[best] ? i : best;
      }
      if (SquaredExponential.squaredDistance(all.get(best).point, all.get(best + 1).point)
          > FARTHEST * FARTHEST) {
        all.remove(0);
      } else {
        all.set(best, all.get(best).mergedWith(all.remove(best + 1)));
        all.subList(0, best).forEach(row -> row.instant = null);
      }
    }
    replace(all);
  }

  /**
   * What merging each row with the next would blur: their inputs, their lagged inputs, and their
   * times, which matter the less the longer ago they were. It is Ward's criterion.
   */
  private double[] mergeCosts(List<TrainingRow> all) {
    double[] costs = new double[all.size() - delay - SINGLE];
    double[] lagged = all.get(0).point;
    for (int i = 0; i < costs.length; i++) {
      TrainingRow a = all.get(i);
      TrainingRow b = all.get(i + 1);
      double[] next = Points.between(b.point, Math.exp(-b.samples / tau), lagged);
      double span = a.samples + b.samples;
      double origin = changes.stream().filter(change -> change <= b.first).reduce(0L, Math::max);
      // Just after the start or a change, the plant is in a transient that the inputs do not show.
      double blur =
          Math.pow(span / (last().first - a.first), 2) * 1e-3
              + Math.pow(Math.exp(-(b.first - origin) / tau) * span / tau, 2) * 1e-2;
      double apart =
          SquaredExponential.squaredDistance(a.point, b.point)
              + SquaredExponential.squaredDistance(lagged, next);
      costs[i] =
          origin > a.first ? Double.MAX_VALUE : a.samples * (b.samples / span) * apart + blur;
      lagged = next;
    }
    return costs;
  }

  private void replace(List<TrainingRow> all) {
    rows.clear();
    byLag.clear();
    all.forEach(this::add);
    restarts.retainAll(rows.stream().map(row -> restarts.floor(row.first)).toList());
  }
}
