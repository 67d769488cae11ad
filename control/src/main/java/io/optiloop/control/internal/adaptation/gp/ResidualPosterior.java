package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;

/**
 * What is known of one output's steady residual at a point, in spans and scaled inputs.
 *
 * @param mean the value, then the gradient
 * @param covariance of those if the parameters were known, row-major
 * @param byCoefficients for each of those, by how much it falls when a coefficient rises
 * @param curvature the mean's Hessian
 */
record ResidualPosterior(
    double[] mean, double[] covariance, double[][] byCoefficients, double[] curvature) {

  static ResidualPosterior at(OutputProcess process, QueryPoint point, double[] coefficients) {
    Query query = new Query(process, point);
    int n = 1 + point.inputs;
    double[] errors = process.leftOver(coefficients);
    double[][] columns = new double[n][];
    for (int a = 0; a < n; a++) {
      columns[a] = query.withRows(a);
    }
    process.factor().whiten(columns, 0);
    double[] mean = new double[n];
    double[] covariance = new double[n * n];
    double[][] byCoefficients = new double[n][];
    for (int a = 0; a < n; a++) {
      mean[a] = Vectors.dot(errors, columns[a]);
      byCoefficients[a] = process.explained(columns[a]);
      for (int b = 0; b <= a; b++) {
        covariance[a * n + b] = query.prior(a, b) - Vectors.dot(columns[a], columns[b]);
        covariance[b * n + a] = covariance[a * n + b];
      }
    }
    process.factor().unwhiten(errors);
    return new ResidualPosterior(mean, covariance, byCoefficients, query.curvature(errors));
  }

  /** The prior covariances of the steady value (index 0) and its slopes. */
  private static final class Query {
    private final OutputProcess process;
    private final TrainingSet set;
    private final ResidualKernel kernel;
    private final QueryPoint point;

    /** For trend, detail and stiction: the variance of the value. */
    private final double[] sizes;

    /** For each row, the variance that drift and changes had added by its time. */
    private final double[] moved;

    Query(OutputProcess process, QueryPoint point) {
      this.process = process;
      this.point = point;
      set = process.set;
      kernel = process.kernel();
      sizes =
          Points.of(
              set.kernels.size(),
              k ->
                  process.variance(ResidualKernel.STEADY.get(k))
                      / set.kernels.get(k).slopeVariance());
      moved = new double[set.size()];
      double drift = process.drift();
      for (int j = 0; j < moved.length; j++) {
        ResidualKernel.Entry entry = kernel.entry(j);
        moved[j] = drift * entry.age();
        for (double change : entry.changes()) {
          moved[j] += process.variance(Term.JUMP) * change;
        }
      }
    }

    double[] withRows(int index) {
      double[][][] lagged = point.lagged(kernel);
      double[] trend = lagged[0][index];
      double[] detail = lagged[1][index];
      double[] stiction = lagged[2][index];
      double[] direct = point.between[0][index];
      double offset = index == 0 ? process.variance(Term.OFFSET) : 0;
      double[] column = new double[process.count()];
      for (int u = 0; u < column.length; u++) {
        int row = process.row(u);
        column[u] =
            offset
                + sizes[0] * trend[row]
                + sizes[1] * detail[row]
                + sizes[2] * stiction[row]
                + moved[row] * direct[row];
      }
      return column;
    }

    double prior(int a, int b) {
      if (a != b) {
        return a * b > 0
            ? 0
            : -sizes[0] * point.between[0][a + b][0] - sizes[1] * point.between[1][a + b][0];
      }
      double since =
          process.drift() * kernel.age(set.size() - 1)
              + process.variance(Term.JUMP) * set.changes.size();
      if (a > 0) {
        return process.variance(Term.TREND)
            + process.variance(Term.DETAIL)
            + since * set.kernels.get(0).slopeVariance();
      }
      double sum = process.variance(Term.OFFSET) + since;
      for (int k = 0; k < sizes.length; k++) {
        sum += 2 * sizes[k] * (1 - point.correlations[k][0]);
      }
      return sum;
    }

    /** Of the mean that has these weights on the used rows. */
    double[] curvature(double[] weights) {
      int rows = set.size();
      double[] onRows = new double[rows];
      for (int u = 0; u < weights.length; u++) {
        onRows[process.row(u)] = weights[u];
      }
      double[] onPoints = kernel.lags().mainTransposed(onRows);
      double[] shares = new double[rows];
      double diagonal = 0;
      for (int k = 0; k < 2; k++) {
        double slope = set.kernels.get(k).slopeVariance();
        for (int j = 0; j < rows; j++) {
          double share =
              (sizes[k] * onPoints[j] + (k == 0 ? onRows[j] * moved[j] : 0))
                  * point.correlations[k][j]
                  * slope;
          diagonal += share;
          shares[j] += share * slope;
        }
      }
      int inputs = point.inputs;
      double[] hessian = new double[inputs * inputs];
      double[] weighted = new double[rows];
      for (int a = 0; a < inputs; a++) {
        double[] towards = point.towards[a];
        for (int j = 0; j < rows; j++) {
          weighted[j] = shares[j] * towards[j];
        }
        for (int b = 0; b <= a; b++) {
          hessian[a * inputs + b] =
              Vectors.dot(weighted, point.towards[b]) - (a == b ? diagonal : 0);
          hessian[b * inputs + a] = hessian[a * inputs + b];
        }
      }
      return hessian;
    }
  }
}
