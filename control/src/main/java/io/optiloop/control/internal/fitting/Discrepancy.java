package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The terms of what a wrong structure adds to each output (Kennedy and O'Hagan 2001): an offset, a
 * quadratic in the inputs behind the model's lag, and faster and slower lags that vanish at rest.
 * Its signals are the inputs and then the measured disturbances, in shares of their ranges and from
 * their means.
 */
final class Discrepancy {
  /** The other lags, as multiples of the model's. With many inputs only the first two are used. */
  private static final double[] LAGS = {3, 1 / 3.0, 1 / 9.0, 1 / 27.0};

  /** In samples. A faster lag is over within one. */
  private static final double FASTEST = 0.3;

  /** Up to so many inputs each pair has a product, and up to twice as many each has a square. */
  private static final int PAIRED_INPUTS = 4;

  /** The standard deviations of the coefficients of each kind, in spans. */
  record Sizes(double offset, double shape, double passing) {
    static final Sizes NONE = all(0);

    static Sizes all(double size) {
      return new Sizes(size, size, size);
    }

    Sizes withOffset(double size) {
      return new Sizes(size, shape, passing);
    }

    Sizes withShape(double size) {
      return new Sizes(offset, size, passing);
    }

    Sizes withPassing(double size) {
      return new Sizes(offset, shape, size);
    }
  }

  private final int inputs;
  private final int[] disturbances;
  private final double[] means;
  private final double[] ranges;
  private final List<int[]> pairs = new ArrayList<>();

  /** In samples; zero for a static model. */
  private final double tau;

  private final double[] lags;

  Discrepancy(ControlProblem problem, List<Period> periods) {
    inputs = problem.inputs().size();
    disturbances =
        IntStream.range(0, problem.conditions().size())
            .filter(c -> problem.conditions().get(c).kind() == ExogenousSignal.Kind.MEASURED)
            .toArray();
    tau = problem.stable() ? problem.model().timeConstant() / problem.sample() : problem.tau();
    lags =
        Arrays.stream(LAGS)
            .limit(inputs > 2 * PAIRED_INPUTS ? 2 : LAGS.length)
            .map(ratio -> ratio * tau)
            .filter(lag -> lag >= FASTEST)
            .toArray();
    means = new double[inputs + disturbances.length];
    ranges = new double[means.length];
    for (int j = 0; j < means.length; j++) {
      DoubleSummaryStatistics seen = new DoubleSummaryStatistics();
      for (Period period : periods) {
        for (int k = 0; k < period.rows(); k++) {
          seen.accept(raw(j, period.inputs()[k], period.conditions()[k]));
        }
      }
      double varied = seen.getMax() - seen.getMin();
      means[j] = seen.getAverage();
      ranges[j] = j < inputs ? problem.inputs().get(j).range() : varied > 0 ? varied : 1;
    }
    for (int i = 0; i < inputs && inputs <= 2 * PAIRED_INPUTS; i++) {
      for (int j = inputs <= PAIRED_INPUTS ? 0 : i; j <= i; j++) {
        pairs.add(new int[] {i, j});
      }
    }
  }

  private double raw(int signal, double[] input, double[] conditions) {
    return signal < inputs ? input[signal] : conditions[disturbances[signal - inputs]];
  }

  double[] signals(double[] input, double[] conditions) {
    return Points.of(means.length, j -> (raw(j, input, conditions) - means[j]) / ranges[j]);
  }

  /** Of a row of terms, the signals as the plant has felt them. */
  double[] felt(double[] terms) {
    return Arrays.copyOfRange(terms, 1, 1 + means.length);
  }

  /** The input at which its signal has a value. */
  double input(int index, double signal) {
    return means[index] + signal * ranges[index];
  }

  /** How many terms remain at rest. They come first. */
  private int lasting() {
    return 1 + means.length + pairs.size();
  }

  int size() {
    return lasting() + lags.length * (means.length + 1);
  }

  /** The standard deviation of a term's coefficient. */
  double deviation(int term, Sizes sizes) {
    return term == 0 ? sizes.offset : term < lasting() ? sizes.shape : sizes.passing;
  }

  /** The terms at rest. */
  double[] steady(double[] signals) {
    double[] terms = new double[size()];
    terms[0] = 1;
    System.arraycopy(signals, 0, terms, 1, signals.length);
    for (int k = 0; k < pairs.size(); k++) {
      terms[1 + signals.length + k] = signals[pairs.get(k)[0]] * signals[pairs.get(k)[1]];
    }
    return terms;
  }

  /** The terms at each sample of a period that is taken to begin at rest. */
  double[][] along(Period period, boolean simultaneous) {
    int count = means.length;
    double[] first = signals(period.inputs()[0], period.conditions()[0]);
    double[] lagged = steady(first);
    double[][] others = new double[lags.length][];
    Arrays.fill(others, first);
    double[][] terms = new double[period.rows()][];
    for (int k = 0; k < terms.length; k++) {
      int row = simultaneous && tau == 0 ? k : Math.max(0, k - 1);
      double[] held = signals(period.inputs()[row], period.conditions()[row]);
      lagged = Points.between(steady(held), Math.exp(-1 / tau), lagged);
      terms[k] = lagged.clone();
      int next = lasting();
      for (int l = 0; l < lags.length; l++) {
        others[l] = Points.between(held, Math.exp(-1 / lags[l]), others[l]);
        for (int j = 0; j < count; j++) {
          terms[k][next++] = others[l][j] - lagged[1 + j];
        }
        // A move just before the period may still show.
        terms[k][next++] = Math.exp(-k / lags[l]) - Math.exp(-k / tau);
      }
    }
    return terms;
  }
}
