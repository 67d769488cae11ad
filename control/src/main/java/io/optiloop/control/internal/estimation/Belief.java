package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.solvers.KalmanUpdate;
import io.optiloop.models.internal.ode.Ode;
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
   * @param ode holds the inputs of the instant
   * @param around the state about which the outputs are linearized
   */
  Belief measured(Ode ode, double[] around, double[] measurements, double[] weights) {
    int n = around.length;
    double[] outputs = new double[measurements.length];
    double[] byState = new double[outputs.length * n];
    ode.outputs(around, outputs, byState, new double[outputs.length * ode.inputCount()]);
    double[] after = mean.clone();
    double[][] spread = covariance.getData();
    // The noises are independent, so the measurements can be taken one by one, with no inverse.
    for (int o = 0; o < outputs.length; o++) {
      if (!Double.isNaN(measurements[o])) {
        double[] row = Arrays.copyOfRange(byState, o * n, (o + 1) * n);
        double innovation = measurements[o] - outputs[o];
        for (int i = 0; i < n; i++) {
          innovation -= row[i] * (after[i] - around[i]);
        }
        KalmanUpdate.apply(after, spread, row, innovation, 1 / weights[o]);
      }
    }
    return new Belief(after, MatrixUtils.createRealMatrix(spread));
  }
}
