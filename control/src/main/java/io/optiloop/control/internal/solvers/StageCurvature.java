package io.optiloop.control.internal.solvers;

import java.util.Arrays;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * The Hessian of a stage's Lagrangian, by differences of its gradient. Immutable.
 *
 * @param mending what makes it positive semidefinite when it is added
 */
record StageCurvature(double[] exact, double[] mending) {
  private static final double DIFFERENCE = 1e-4;

  /** With more states, their own curvature is left out, since it costs an integration each. */
  private static final int MAX_CURVED_STATES = 30;

  /** Takes the weights of the stage's values in the Lagrangian, and their Jacobian at z. */
  static StageCurvature of(
      StagewiseProgram program, int stage, double[] z, double[] weights, double[] jacobian) {
    int size = z.length;
    int n = program.states();
    int first = n > MAX_CURVED_STATES ? n : 0;
    double[] values = new double[weights.length];
    double[] varied = new double[jacobian.length];
    double[][] columns = new double[size][size];
    for (int a = first; a < size; a++) {
      double change = a >= n && z[a] > 0.5 ? -DIFFERENCE : DIFFERENCE;
      double[] moved = z.clone();
      moved[a] += change;
      if (program.evaluate(stage, moved, values, varied) && Vectors.finite(varied)) {
        Vectors.add(-1, jacobian, 0, varied, 0, varied.length);
        for (int r = 0; r < weights.length; r++) {
          Vectors.add(weights[r] / change, varied, r * size, columns[a], 0, size);
        }
      }
    }
    double[] exact = new double[size * size];
    Arrays.setAll(
        exact,
        k ->
            Math.min(k / size, k % size) < first
                ? 0
                : (columns[k / size][k % size] + columns[k % size][k / size]) / 2);
    return new StageCurvature(exact, mending(exact, size, first));
  }

  private static double[] mending(double[] exact, int size, int first) {
    double[] mending = new double[exact.length];
    double largest = Vectors.largest(exact, exact.length);
    if (largest == 0) {
      return mending;
    }
    RealMatrix matrix = MatrixUtils.createRealMatrix(size - first, size - first);
    for (int k = 0; k < exact.length; k++) {
      if (Math.min(k / size, k % size) >= first) {
        matrix.setEntry(k / size - first, k % size - first, exact[k] / largest);
      }
    }
    try {
      EigenDecompositionSymmetric modes = new EigenDecompositionSymmetric(matrix);
      for (int e = 0; e < size - first; e++) {
        double[] vector = modes.getEigenvector(e).toArray();
        for (int a = 0; a < vector.length; a++) {
          Vectors.add(
              Math.max(0, -modes.getEigenvalue(e)) * largest * vector[a],
              vector,
              0,
              mending,
              (first + a) * size + first,
              vector.length);
        }
      }
    } catch (MathIllegalStateException e) {
      Arrays.setAll(mending, k -> -exact[k]);
    }
    return mending;
  }
}
