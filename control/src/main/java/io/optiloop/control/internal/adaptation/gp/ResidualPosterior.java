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

  /** The inputs are the first coordinates of the point. */
  static ResidualPosterior at(
      OutputProcess process, double[] point, int inputs, double[] coefficients) {
    Query query = new Query(process, point, inputs);
    int n = 1 + inputs;
    double[] errors = process.leftOver(coefficients);
    double[] mean = new double[n];
    double[][] columns = new double[n][];
    double[][] byCoefficients = new double[n][coefficients.length];
    for (int a = 0; a < n; a++) {
      columns[a] = query.withRows(a);
      process.whiten(columns[a]);
      mean[a] = Vectors.dot(errors, columns[a]);
      for (int k = 0; k < errors.length; k++) {
        Vectors.add(
            columns[a][k], process.whitened.get(k), 0, byCoefficients[a], 0, coefficients.length);
      }
    }
    double[] covariance =
        Points.of(
            n * n, k -> query.prior(k / n, k % n) - Vectors.dot(columns[k / n], columns[k % n]));
    process.unwhiten(errors);

    return new ResidualPosterior(mean, covariance, byCoefficients, query.curvature(errors));
  }

  /** The prior covariances of the steady value (index 0) and its slopes. */
  private static final class Query {
    private final OutputProcess process;
    private final TrainingSet set;
    private final ResidualKernel kernel;
    private final double[] point;
    private final int inputs;

    /**
     * For trend, detail and stiction: the variance of the value, and the correlation with each row.
     */
    private final double[] sizes;

    private final double[][] correlations;

    /** By index and row: the correlation, or its derivative by an input. */
    private final double[][][] between;

    /** For each row, the variance that drift and changes had added by its time. */
    private final double[] moved;

    Query(OutputProcess process, double[] point, int inputs) {
      this.process = process;
      this.point = point;
      this.inputs = inputs;
      set = process.set;
      kernel = process.kernel();
      Term[] steady = {Term.TREND, Term.DETAIL, Term.STICTION};
      sizes =
          Points.of(
              steady.length, k -> process.variance(steady[k]) / set.kernels.get(k).slopeVariance());
      correlations =
          set.kernels.stream()
              .map(each -> Points.of(set.size(), j -> each.at(point, set.rows.get(j).point)))
              .toArray(double[][]::new);
      moved = new double[set.size()];
      between = new double[2][1 + inputs][set.size()];
      for (int j = 0; j < moved.length; j++) {
        moved[j] = process.drift() * kernel.age(j);
        for (double change : kernel.entry(j).changes()) {
          moved[j] += process.variance(Term.JUMP) * change;
        }
        for (int k = 0; k < 2; k++) {
          between[k][0][j] = correlations[k][j];
          for (int i = 0; i < inputs; i++) {
            between[k][1 + i][j] = correlations[k][j] * towards(k, i, j);
          }
        }
      }
    }

    private double towards(int k, int input, int row) {
      return (set.rows.get(row).point[input] - point[input]) * set.kernels.get(k).slopeVariance();
    }

    double[] withRows(int index) {
      double[] withPoints = new double[set.size()];
      // Stiction counts in the value, which must be met, but says nothing of the slopes.
      for (int k = 0; k < (index == 0 ? 3 : 2); k++) {
        Vectors.add(
            sizes[k],
            index == 0 ? correlations[k] : between[k][index],
            0,
            withPoints,
            0,
            withPoints.length);
        Vectors.add(
            index == 0 ? -sizes[k] : 0,
            set.correlations[k][0],
            0,
            withPoints,
            0,
            withPoints.length);
      }
      double offset = index == 0 ? process.variance(Term.OFFSET) : 0;
      double[] column = new double[process.used.size()];
      for (int u = 0; u < column.length; u++) {
        int row = process.used.get(u);
        column[u] =
            offset
                + Vectors.dot(kernel.entry(row).weights()[0], withPoints)
                + moved[row] * between[0][index][row];
      }
      return column;
    }

    double prior(int a, int b) {
      if (a != b) {
        return a * b > 0 ? 0 : -sizes[0] * between[0][a + b][0] - sizes[1] * between[1][a + b][0];
      }
      double since =
          process.drift() * kernel.age(set.size() - 1)
              + process.variance(Term.JUMP) * set.changes.size();
      return a > 0
          ? process.variance(Term.TREND)
              + process.variance(Term.DETAIL)
              + since * set.kernels.get(0).slopeVariance()
          : process.variance(Term.OFFSET)
              + since
              + 2 * sizes[0] * (1 - correlations[0][0])
              + 2 * sizes[1] * (1 - correlations[1][0])
              + 2 * sizes[2] * (1 - correlations[2][0]);
    }

    /** Of the mean that has these weights on the used rows. */
    double[] curvature(double[] weights) {
      double[] hessian = new double[inputs * inputs];
      double[][] pulls = new double[2][set.size()];
      for (int u = 0; u < weights.length; u++) {
        int row = process.used.get(u);
        pulls[0][row] += weights[u] * moved[row];
        for (int k = 0; k < 2; k++) {
          Vectors.add(
              sizes[k] * weights[u], kernel.entry(row).weights()[0], 0, pulls[k], 0, row + 1);
        }
      }

      double[] towards = new double[inputs];
      for (int k = 0; k < 2; k++) {
        for (int j = 0; j < set.size(); j++) {
          double share = pulls[k][j] * correlations[k][j];
          for (int a = 0; a < inputs; a++) {
            towards[a] = towards(k, a, j);
          }
          for (int a = 0; a < inputs; a++) {
            Vectors.add(share * towards[a], towards, 0, hessian, a * inputs, inputs);
            hessian[a * (inputs + 1)] -= share * set.kernels.get(k).slopeVariance();
          }
        }
      }
      return hessian;
    }
  }
}
