package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.solvers.Cholesky;
import io.optiloop.control.internal.solvers.KalmanUpdate;
import java.util.Arrays;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** A Gaussian over a vector that begins with the model's states, and its Kalman updates. */
record Belief(double[] mean, RealMatrix covariance) {
  static Belief independent(double[] mean, double[] variances) {
    return new Belief(mean, MatrixUtils.createRealDiagonalMatrix(variances));
  }

  static RealMatrix matrix(double[] rowMajor, int size) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(size, size);
    for (int i = 0; i < size; i++) {
      matrix.setRow(i, Arrays.copyOfRange(rowMajor, i * size, (i + 1) * size));
    }
    return matrix;
  }

  /** The belief after a step that takes the mean to {@code next}. */
  Belief moved(double[] next, RealMatrix transition, RealMatrix noise) {
    return new Belief(
        next, transition.multiply(covariance).multiplyTransposed(transition).add(noise));
  }

  /**
   * The belief after measurements, of which NaNs are left out.
   *
   * @param around the state about which the outputs are linearized
   * @param slopes of each output there
   */
  Belief measured(
      double[] around,
      double[] outputs,
      double[][] slopes,
      double[] measurements,
      double[] weights) {
    double[] after = mean.clone();
    double[][] spread = covariance.getData();
    // The noises are independent, so the measurements can be taken one by one, with no inverse.
    for (int o = 0; o < outputs.length; o++) {
      if (!Double.isNaN(measurements[o])) {
        double innovation = measurements[o] - outputs[o];
        for (int i = 0; i < around.length; i++) {
          innovation -= slopes[o][i] * (after[i] - around[i]);
        }
        KalmanUpdate.apply(after, spread, slopes[o], innovation, 1 / weights[o]);
      }
    }
    return new Belief(after, MatrixUtils.createRealMatrix(spread));
  }

  /**
   * Writes the upper triangle R for which R'R is the covariance's inverse, row by row; nothing if
   * there is none.
   */
  void writeRoot(double[] root) {
    int size = mean.length;
    // With the order reversed, Cholesky's lower triangle is an upper one.
    double[] factor = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        factor[i * size + j] = covariance.getEntry(size - 1 - i, size - 1 - j);
      }
    }
    if (Cholesky.factor(factor, size)) {
      double[] inverse = new double[factor.length];
      Cholesky.invert(factor, size, inverse);
      Arrays.setAll(root, k -> inverse[inverse.length - 1 - k]);
    }
  }
}
