package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The prior covariance of the residuals of the training rows under one lag, term by term, each for
 * an amplitude of one. A row is linear in the unknown functions' values at the visited points, so
 * its covariances follow from its weights on those points.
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

  /** After a gap the plant may be on its way from a move of half the range. */
  private static final double UNREST_AFTER_GAP = 0.25;

  /** The rates of the lags, as multiples of the main one's. The last follows the main one. */
  private static final double[] RATES = {1, Double.POSITIVE_INFINITY, 3, 0.6, 1};

  /** From this shape on, they are no faster than the model, however short the main lag. */
  private static final int FIRST_SLOW = 3;

  /** The main lag is also taken with these dead times, as multiples of it. */
  private static final double[] DEAD_TIMES = {0.5, 1};

  /**
   * What is known of one row.
   *
   * @param weights of the steady function less its value at the first point, and then of the
   *     differences between each other lag or dead time and the main lag
   * @param unrest the squared distance of the inputs from their lagged values, at its recent peak
   * @param changes how far each change has come through the lag
   * @param covariances for each shared term, with the rows up to this one
   */
  record Entry(
      double[][] weights,
      double unrest,
      double[] decays,
      double[] changes,
      double[] changeDecays,
      double[][] covariances) {}

  final double lag;
  private final TrainingSet set;
  private final List<Entry> entries = new ArrayList<>();
  private final double[][] states = new double[RATES.length][0];

  ResidualKernel(TrainingSet set, double lag) {
    this.set = set;
    this.lag = lag;
  }

  Entry entry(int row) {
    while (entries.size() <= row) {
      extend();
    }
    return entries.get(row);
  }

  private void extend() {
    int i = entries.size();
    TrainingRow row = set.rows.get(i);
    double[] lagged = row.point.clone();
    for (int j = 0; j < i; j++) {
      Vectors.add(-states[0][j], set.rows.get(j).point, 0, lagged, 0, lagged.length);
    }
    double unrest =
        i == 0
            ? 0
            : Math.max(
                Math.exp(-2 * row.samples / lag) * entries.get(i - 1).unrest,
                Vectors.dot(lagged, lagged));
    long origin = set.origin(i);
    boolean restarted = set.restarts.contains(origin);
    double[] ages =
        set.changes.stream().mapToDouble(change -> (row.time() - change + 1) / lag).toArray();
    Entry entry =
        new Entry(
            weights(i, row.samples),
            restarted && origin == row.first ? Math.max(unrest, UNREST_AFTER_GAP) : unrest,
            decays((row.time() - origin) / lag),
            Points.of(ages.length, c -> -Math.expm1(-Math.max(0, ages[c]))),
            Arrays.stream(ages)
                .flatMap(age -> Arrays.stream(age > 0 ? decays(age) : new double[4]))
                .toArray(),
            new double[SHARED][i + 1]);
    entries.add(entry);
    double[][] out = entry.covariances;
    Arrays.fill(out[Term.OFFSET.ordinal()], 1);
    addCovariances(entry, 0, 0, out[Term.TREND.ordinal()]);
    addCovariances(entry, 0, 1, out[Term.DETAIL.ordinal()]);
    addCovariances(entry, 0, 2, out[Term.STICTION.ordinal()]);
    for (int shape = 1; shape < entry.weights.length; shape++) {
      addCovariances(entry, shape, 0, out[(shape < FIRST_SLOW ? Term.FAST : Term.SLOW).ordinal()]);
    }
    for (int j = 0; j <= i; j++) {
      Entry other = entries.get(j);
      double correlation = set.correlations[0][i][j];
      out[Term.START.ordinal()][j] =
          set.rows.get(j).first < origin
              ? 0
              : (set.settled && !restarted ? UNREST_WHEN_SETTLED : 1)
                  * Vectors.dot(entry.decays, other.decays);
      out[Term.DRIFT.ordinal()][j] = age(j) * correlation;
      out[Term.RAMP.ordinal()][j] = age(i) * age(j) * correlation;
      out[Term.JUMP.ordinal()][j] =
          Vectors.dot(entry.changes, other.changes) * correlation
              + Vectors.dot(entry.changeDecays, other.changeDecays);
    }
  }

  /** A row's time since the first, in the model's time constants. */
  double age(int row) {
    return (set.rows.get(row).time() - set.rows.get(0).first) / set.tau;
  }

  private static double[] decays(double time) {
    double main = Math.exp(-time);
    return time > 40
        ? new double[4]
        : new double[] {main, main * main * main, time * main, Math.sqrt(main)};
  }

  /** Takes each lag over a row's samples, and gives its mean there. Each starts at rest. */
  private double[][] weights(int i, int samples) {
    double[][] weights = new double[RATES.length + DEAD_TIMES.length][i + 1];
    double slow = Math.max(lag, set.tau);
    double[] own = Points.of(i + 1, j -> j == i ? 1 : 0);
    for (int f = 0; f < RATES.length; f++) {
      double[] input = f == RATES.length - 1 ? weights[0] : own;
      double pole = i == 0 ? 0 : Math.exp(-RATES[f] / (f < FIRST_SLOW ? lag : slow));
      double left = Math.pow(pole, samples);
      double meanLeft = pole * (1 - left) / (samples * (1 - pole));
      states[f] = Arrays.copyOf(states[f], i + 1);
      for (int j = 0; j <= i; j++) {
        double gap = Math.abs(states[f][j] - input[j]) < 1e-14 ? 0 : states[f][j] - input[j];
        weights[f][j] = input[j] + meanLeft * gap;
        states[f][j] = input[j] + left * gap;
      }
    }
    for (int f = 1; f < RATES.length; f++) {
      Vectors.add(-1, weights[0], 0, weights[f], 0, i + 1);
    }
    weights[0][0] -= 1;
    for (int d = 0; d < DEAD_TIMES.length; d++) {
      double then = set.rows.get(i).time() - Math.max(1 + d, DEAD_TIMES[d] * slow) + 0.5;
      int j = i;
      while (j > 0 && set.rows.get(j).first > then) {
        j--;
      }
      if (j < i) {
        weights[RATES.length + d] =
            Points.minus(Arrays.copyOf(entries.get(j).weights[0], i + 1), weights[0]);
      }
    }
    return weights;
  }

  /** For a function whose slope has a variance of one. */
  private void addCovariances(Entry entry, int filter, int kernel, double[] out) {
    double[] withPoints = new double[out.length];
    double scale = 1 / set.kernels.get(kernel).slopeVariance();
    for (int j = 0; j < out.length; j++) {
      Vectors.add(
          scale * entry.weights[filter][j],
          set.correlations[kernel][j],
          0,
          withPoints,
          0,
          out.length);
    }
    for (int j = 0; j < out.length; j++) {
      out[j] += Vectors.dot(entries.get(j).weights[filter], withPoints);
    }
  }
}
