package io.optiloop.control.internal.fitting;

/**
 * What is left of one output's readings: white noise, and a wander that is autoregressive of the
 * first order.
 *
 * @param span of the output
 * @param white a standard deviation, like {@code wander}
 * @param memory the wander's time constant, in samples
 */
record ResidualNoise(int output, double span, double white, double wander, double memory) {
  ResidualNoise times(double factor) {
    return new ResidualNoise(output, span, factor * white, factor * wander, memory);
  }

  /** How far it wanders in so many samples. Of a slower drift, a history cannot show the end. */
  double wanderWithin(int samples) {
    return wander * Math.sqrt(-Math.expm1(-2.0 * samples / memory));
  }

  /** The Kalman filter of the wander, applied to each column of some rows alike. */
  final class Whitener {
    private final double[] expected;
    private final double decay = Math.exp(-1 / memory);
    private double variance = wander * wander;
    private int last;
    private double logVariances;

    Whitener(int columns) {
      expected = new double[columns];
    }

    /** Replaces a row by its innovation, in standard deviations. Samples must ascend. */
    void whiten(int sample, double[] row) {
      double lasting = sample - last == 1 ? decay : Math.pow(decay, sample - last);
      last = sample;
      variance = wander * wander + lasting * lasting * (variance - wander * wander);
      double total = variance + white * white;
      double gain = variance / total;
      double scale = 1 / Math.sqrt(total);
      for (int c = 0; c < row.length; c++) {
        double innovation = row[c] - lasting * expected[c];
        expected[c] = lasting * expected[c] + gain * innovation;
        row[c] = innovation * scale;
      }
      variance *= 1 - gain;
      logVariances += Math.log(total);
    }

    double logVariances() {
      return logVariances;
    }

    /** A column's wander as it is expected at a later sample. */
    double expected(int column, double sample) {
      return expected[column] * Math.pow(decay, sample - last);
    }
  }
}
