package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SquaredExponential;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The prior covariance of the residuals of the training rows under one lag, term by term, each for
 * an amplitude of one. A row is linear in the unknown functions' values at the visited points, so
 * its covariances are theirs, taken twice through the {@link Lags}.
 */
final class ResidualKernel {
  /** The terms that are the same for every output. */
  static final int SHARED = Term.MODEL_TRANSIENT.ordinal();

  /**
   * A part of the residual, with the amplitude that is expected before there are data, in spans.
   */
  enum Term {
    /** Its steady value at the first point. */
    OFFSET(0.1),
    /** The steady slope, over the range of the inputs. */
    TREND(0.3),
    /** Steady slopes that change within a part of the range. */
    DETAIL(0.2),
    /** Responses that are faster than the lag. */
    FAST(0.15),
    /** Responses that are slower than the lag, or that start late. */
    SLOW(0.1),
    /** Decays from an unknown first state. */
    START(0.05),
    /** A random walk of offset and slopes, over one time constant. */
    DRIFT(0.0003),
    /** Offset and slopes that creep steadily, over the whole time so far. */
    RAMP(0.02),
    /** What a change in the plant adds. */
    JUMP(0.05),
    /**
     * Slopes over the smallest moves, as from a sticking valve. They say nothing of larger ones.
     */
    STICTION(0.1),
    /** A share of the model's own transient, as when its time constant is wrong. */
    MODEL_TRANSIENT(0.03),
    /** Noise beyond what is stated. */
    NOISE(0.001),
    /** What the other terms miss of a transient, as noise in proportion to it. */
    MISFIT(0.04);

    final double usual;

    Term(double usual) {
      this.usual = usual;
    }

    /** Whether it comes from an error in the model's structure. */
    boolean structural() {
      return this != DRIFT && this != RAMP && this != STICTION && this != JUMP && this != NOISE;
    }
  }

  /** A plant that is said to start at rest keeps this share of the variance of its start. */
  private static final double UNREST_WHEN_SETTLED = 0.01;

  private static final int DECAYS = 4;

  /** After a gap the plant may be on its way from a move of half the range. */
  private static final double UNREST_AFTER_GAP = 0.25;

  /**
   * What is known of one row.
   *
   * @param unrest the squared distance of the inputs from their lagged values, at its recent peak
   * @param changes how far each change has come through the lag
   */
  record Entry(
      double age, double unrest, double[] decays, double[] changes, double[] changeDecays) {}

  /** The term of each of the training set's kernels, through the main lag. */
  static final List<Term> STEADY = List.of(Term.TREND, Term.DETAIL, Term.STICTION);

  private final double lag;
  private final TrainingSet set;
  private final List<Entry> entries = new ArrayList<>();
  private final Lags lags;

  /** For each kernel, the correlations with the points, as functions that pass the lags. */
  private final Lags.Bank[] banks;

  /** For each shared term, its lower triangle, {@link #packed}. */
  private final double[][] covariances;

  private final double[] sum;
  private double[] laggedPoint = {};

  ResidualKernel(TrainingSet set, double lag) {
    this.set = set;
    this.lag = lag;
    lags = new Lags(set, lag);
    sum = new double[packed(set.capacity())];
    covariances = new double[SHARED][sum.length];
    banks = new Lags.Bank[STEADY.size()];
    Arrays.setAll(banks, k -> lags.new Bank(k == 0));
  }

  Entry entry(int row) {
    while (entries.size() <= row) {
      extend();
    }
    return entries.get(row);
  }

  /** Where a row begins in a lower triangle whose rows lie end to end. */
  static int packed(int row) {
    return row * (row + 1) / 2;
  }

  /**
   * The shared terms' covariance under these variances, packed. Only the rows from {@code first} to
   * {@code last} are filled in, and only until the next call.
   */
  double[] covariance(double[] variances, int first, int last) {
    entry(last);
    int from = packed(first);
    int to = packed(last + 1);
    Arrays.fill(sum, from, to, 0);
    Vectors.combine(variances, covariances, 0, SHARED, sum, from, to);
    return sum;
  }

  /** For each shared term, the sum of its covariances under these packed weights. */
  double[] traces(double[] weights) {
    return Points.of(SHARED, t -> Vectors.dot(weights, covariances[t]));
  }

  /** Over all the rows. */
  Lags lags() {
    entry(set.size() - 1);
    return lags;
  }

  private void extend() {
    int i = entries.size();
    TrainingRow row = set.rows.get(i);
    lags.extend(i);
    double unrest =
        i == 0
            ? 0
            : Math.max(
                Math.exp(-2 * row.samples / lag) * entries.get(i - 1).unrest,
                SquaredExponential.squaredDistance(row.point, laggedPoint));
    laggedPoint = i == 0 ? row.point : Points.between(row.point, lags.left(i), laggedPoint);
    long origin = set.origin(i);
    boolean restarted = set.restarts.contains(origin);
    double[] changes = new double[set.changes.size()];
    double[] changeDecays = new double[DECAYS * changes.length];
    for (int c = 0; c < changes.length; c++) {
      double age = (row.time() - set.changes.get(c) + 1) / lag;
      if (age > 0) {
        changes[c] = -Math.expm1(-age);
        System.arraycopy(decays(age), 0, changeDecays, DECAYS * c, DECAYS);
      }
    }
    Entry entry =
        new Entry(
            age(i),
            restarted && origin == row.first ? Math.max(unrest, UNREST_AFTER_GAP) : unrest,
            decays((row.time() - origin) / lag),
            changes,
            changeDecays);
    entries.add(entry);
    for (int k = 0; k < banks.length; k++) {
      addLagged(k, i);
    }
    addUnlagged(i, origin, set.settled && !restarted ? UNREST_WHEN_SETTLED : 1);
  }

  private void addUnlagged(int i, long origin, double startShare) {
    Entry entry = entries.get(i);
    Arrays.fill(covariances[Term.OFFSET.ordinal()], packed(i), packed(i + 1), 1);
    double[] start = covariances[Term.START.ordinal()];
    double[] drift = covariances[Term.DRIFT.ordinal()];
    double[] ramp = covariances[Term.RAMP.ordinal()];
    double[] jump = covariances[Term.JUMP.ordinal()];
    for (int j = 0, at = packed(i); j <= i; j++, at++) {
      Entry other = entries.get(j);
      double correlation = set.correlations[0][i][j];
      start[at] =
          set.rows.get(j).first < origin ? 0 : startShare * Vectors.dot(entry.decays, other.decays);
      drift[at] = other.age * correlation;
      ramp[at] = entry.age * drift[at];
      if (entry.changes.length > 0) {
        jump[at] =
            Vectors.dot(entry.changes, other.changes) * correlation
                + Vectors.dot(entry.changeDecays, other.changeDecays);
      }
    }
  }

  /**
   * For a function whose slope has a variance of one. Only the trend has the shapes beyond the main
   * lag.
   */
  private void addLagged(int kernel, int i) {
    banks[kernel].advance(i, set.correlations[kernel]);
    double scale = 1 / set.kernels.get(kernel).slopeVariance();
    double[][] withPoints = banks[kernel].shapes;
    for (int shape = 0; shape < withPoints.length; shape++) {
      Term term = shape == 0 ? STEADY.get(kernel) : shape < Lags.FIRST_SLOW ? Term.FAST : Term.SLOW;
      lags.addShape(shape, scale, withPoints[shape], i + 1, covariances[term.ordinal()], packed(i));
    }
  }

  /** A row's time since the first, in the model's time constants. */
  double age(int row) {
    return (set.rows.get(row).time() - set.rows.get(0).first) / set.tau;
  }

  private static double[] decays(double time) {
    double main = Math.exp(-time);
    return time > 40
        ? new double[DECAYS]
        : new double[] {main, main * main * main, time * main, Math.sqrt(main)};
  }
}
