package io.optiloop.control.internal.solvers;

import java.util.Arrays;

/** The Kalman update for one measurement. */
public final class KalmanUpdate {
  private KalmanUpdate() {}

  /**
   * Works in place, and returns the innovation's variance. The row may be shorter than the mean.
   */
  public static double apply(
      double[] mean, double[][] spread, double[] row, double innovation, double noise) {
    double[] cross = new double[mean.length];
    Arrays.setAll(cross, i -> Vectors.dot(spread[i], row, row.length));
    double variance = noise + Math.max(0, Vectors.dot(cross, row, row.length));
    for (int i = 0; i < mean.length; i++) {
      mean[i] += cross[i] * innovation / variance;
      for (int k = 0; k <= i; k++) {
        spread[i][k] -= cross[i] * cross[k] / variance;
        spread[k][i] = spread[i][k];
      }
    }
    return variance;
  }
}
