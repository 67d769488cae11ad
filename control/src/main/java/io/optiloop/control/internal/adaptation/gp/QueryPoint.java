package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.solvers.SquaredExponential;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.HashMap;
import java.util.Map;

/**
 * A point at which the steady residuals are wanted, and what all outputs share of its correlations
 * with the rows.
 */
final class QueryPoint {
  final int inputs;

  /** By kernel and row. */
  final double[][] correlations;

  /** By input and row, how far the row's point lies from this one. */
  final double[][] towards;

  /** By kernel, index and row: the correlation (index 0), or its derivative by an input. */
  final double[][][] between;

  private final Map<ResidualKernel, double[][][]> byLag = new HashMap<>();
  private final TrainingSet set;

  /** The inputs are the first coordinates of the point. */
  QueryPoint(TrainingSet set, double[] point, int inputs) {
    this.set = set;
    this.inputs = inputs;
    int rows = set.size();
    correlations = new double[set.kernels.size()][rows];
    towards = new double[inputs][rows];
    between = new double[correlations.length][1 + inputs][rows];
    for (int k = 0; k < correlations.length; k++) {
      SquaredExponential kernel = set.kernels.get(k);
      // Stiction counts in the value, which must be met, but says nothing of the slopes.
      double slope = ResidualKernel.STEADY.get(k) == Term.STICTION ? 0 : kernel.slopeVariance();
      between[k][0] = correlations[k];
      for (int j = 0; j < rows; j++) {
        double[] other = set.rows.get(j).point;
        correlations[k][j] = kernel.at(point, other);
        for (int i = 0; i < inputs; i++) {
          towards[i][j] = other[i] - point[i];
          between[k][1 + i][j] = correlations[k][j] * towards[i][j] * slope;
        }
      }
    }
  }

  /** The same through a kernel's main lag. A function counts from its value at the first point. */
  double[][][] lagged(ResidualKernel kernel) {
    return byLag.computeIfAbsent(
        kernel,
        key -> {
          double[][][] lagged = new double[between.length][1 + inputs][];
          for (int k = 0; k < lagged.length; k++) {
            double[] value = correlations[k].clone();
            Vectors.add(-1, set.correlations[k][0], value, value.length);
            for (int index = 0; index <= inputs; index++) {
              lagged[k][index] = key.lags().main(index == 0 ? value : between[k][index]);
            }
          }
          return lagged;
        });
  }
}
