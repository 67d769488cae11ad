package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The Gaussian process of one output's residual, in spans. The rows are whitened by the Cholesky
 * factor of their covariance, which leaves a plain regression on the parameters' coefficients.
 */
final class OutputProcess {
  private static final Term[] TERMS = Term.values();

  /** No reading is trusted beyond the accuracy with which a model is integrated, with room. */
  private static final double NOISE_FLOOR = 1e-4;

  /** The lag is the model's time constant times a power of two, up to this one either way. */
  private static final int MAX_DOUBLINGS = 2;

  /** Of the prior on those doublings: the model's lag is expected to be within a factor of 1.6. */
  private static final double LAG_PRECISION = 2;

  /** The time constants over which a young run's creep is expected. */
  private static final double SHORTEST_CREEP = 20;

  final int output;
  final TrainingSet set;

  /** For each term, its squared amplitude. */
  final double[] variances = new double[TERMS.length];

  /** The rows that have a reading of this output. */
  final List<Integer> used = new ArrayList<>();

  /** For each of them, the whitened sensitivities and then the whitened residual. */
  final List<double[]> whitened = new ArrayList<>();

  private final double statedNoise;
  private final List<double[]> factor = new ArrayList<>();
  private int doublings;
  private ResidualKernel kernel;

  OutputProcess(TrainingSet set, int output, double noise) {
    this.set = set;
    this.output = output;
    statedNoise = noise * noise + NOISE_FLOOR * NOISE_FLOOR;
    kernel = set.kernel(set.tau);
    Arrays.setAll(variances, t -> usual(TERMS[t]));
  }

  ResidualKernel kernel() {
    return kernel;
  }

  double variance(Term term) {
    return variances[term.ordinal()];
  }

  /** A term's variance before there are data. */
  double usual(Term term) {
    return Math.pow(
        term == Term.RAMP ? term.usual / Math.max(SHORTEST_CREEP, age()) : term.usual, 2);
  }

  private double age() {
    return set.size() == 0 ? 0 : kernel.age(set.size() - 1);
  }

  /** The covariance of what has drifted by now with what had by an earlier age, over that age. */
  double drift() {
    return variance(Term.DRIFT) + variance(Term.RAMP) * age();
  }

  /** Whether the residual creeps twice as fast as was expected. */
  boolean creeps() {
    return variance(Term.RAMP) > 4 * usual(Term.RAMP);
  }

  /** The variance of one reading. */
  double noise() {
    return statedNoise + variance(Term.NOISE);
  }

  /** Lets the data say anew how large a term is. */
  void reset(Term term) {
    variances[term.ordinal()] = Math.max(variance(term), usual(term));
  }

  /**
   * Drops the readings of a frozen stretch. Those just before it that lie at its level go too,
   * since a stretch is dated only roughly. Follow it with {@link #refactor}.
   */
  void retract(long since) {
    List<TrainingRow> read = set.rows.stream().filter(row -> row.counts[output] > 0).toList();
    double level =
        read.stream()
            .filter(row -> row.first >= since)
            .mapToDouble(row -> row.measured[output])
            .average()
            .orElse(Double.NaN);
    for (int i = read.size() - 1; i >= 0; i--) {
      TrainingRow row = read.get(i);
      if (row.first < since
          && !(row.samples == 1
              && Math.abs(row.measured[output] - level) < 3 * Math.sqrt(statedNoise))) {
        return;
      }
      row.counts[output] = 0;
    }
  }

  /** Whitens all rows again, after they or the variances have changed. */
  void refactor() {
    kernel = set.kernel(Math.scalb(set.tau, doublings));
    used.clear();
    factor.clear();
    whitened.clear();
    for (int i = 0; i < set.size(); i++) {
      if (set.rows.get(i).counts[output] > 0) {
        append(i);
      }
    }
  }

  /** Keeps a share of the structural terms' variances, and returns all as they were. */
  double[] shrink(double share) {
    double[] before = variances.clone();
    for (Term term : TERMS) {
      // The levels' variances may have been set free, and then are not fitted ones.
      double most = term == Term.OFFSET || term == Term.START ? usual(term) : Double.MAX_VALUE;
      variances[term.ordinal()] = (term.structural() ? share : 1) * Math.min(variance(term), most);
    }
    refactor();
    return before;
  }

  /** Follow it with {@link #refactor}. */
  void restore(double[] earlier) {
    System.arraycopy(earlier, 0, variances, 0, earlier.length);
  }

  /** Takes a row after those that it has, and returns it whitened. */
  double[] append(int i) {
    TrainingRow row = set.rows.get(i);
    used.add(i);
    double[] column = covariances(i);
    int last = column.length - 1;
    double noise = (noise() + variance(Term.MISFIT) * unrest(i)) / row.counts[output];
    whiten(column);
    column[last] = Math.sqrt(noise + Math.max(0, column[last] - Vectors.dot(column, column, last)));
    double[] data = Arrays.copyOf(row.sensitivities[output], row.sensitivities[output].length + 1);
    data[data.length - 1] = row.measured[output] - row.intercepts[output];
    for (int k = 0; k < last; k++) {
      Vectors.add(-column[k], whitened.get(k), 0, data, 0, data.length);
    }
    for (int c = 0; c < data.length; c++) {
      data[c] /= column[last];
    }
    factor.add(column);
    whitened.add(data);
    return data;
  }

  /** Of a row that is no earlier than the used ones, with each of those, free of noise. */
  private double[] covariances(int i) {
    double[][] terms = kernel().entry(i).covariances();
    double[] all = new double[i + 1];
    for (int t = 0; t < terms.length; t++) {
      Vectors.add(variances[t], terms[t], 0, all, 0, all.length);
    }
    double[] column = new double[used.size()];
    for (int k = 0; k < column.length; k++) {
      int j = used.get(k);
      column[k] = all[j] + variance(Term.MODEL_TRANSIENT) * transients(i, j);
    }
    return column;
  }

  /** The squared size of a row's transient, in the inputs and in the model's output. */
  private double unrest(int i) {
    return kernel().entry(i).unrest() + transients(i, i);
  }

  private double transients(int i, int j) {
    double[] a = set.rows.get(i).transients[output];
    double[] b = set.rows.get(j).transients[output];
    return a[0] * b[0] + a[1] * b[1];
  }

  /** Solves with the factor, in place. */
  void whiten(double[] vector) {
    for (int k = 0; k < factor.size(); k++) {
      double[] row = factor.get(k);
      vector[k] = (vector[k] - Vectors.dot(row, vector, k)) / row[k];
    }
  }

  /** Solves with the factor's transpose, in place. */
  void unwhiten(double[] vector) {
    for (int k = factor.size() - 1; k >= 0; k--) {
      vector[k] /= factor.get(k)[k];
      Vectors.add(-vector[k], factor.get(k), 0, vector, 0, k);
    }
  }

  /** What the parameters leave of the whitened residuals. */
  double[] leftOver(double[] coefficients) {
    return Points.of(
        used.size(),
        k -> whitened.get(k)[coefficients.length] - Vectors.dot(coefficients, whitened.get(k)));
  }

  /** The residual at the latest row, free of noise. */
  double present(double[] coefficients) {
    double[] column = covariances(set.size() - 1);
    whiten(column);
    return Vectors.dot(column, leftOver(coefficients));
  }

  /** What the rows say of each term's variance, near its present value. */
  List<Amplitudes.Evidence> evidence(ParameterPath path) {
    double[] weights = leftOver(path.coefficients());
    unwhiten(weights);
    double[][] precision = precision(path);
    double[] fits = new double[TERMS.length];
    double[] freedoms = new double[TERMS.length];
    for (int a = 0; a < weights.length; a++) {
      int i = used.get(a);
      // Against all rows, with zeros for those without a reading; a pair counts twice.
      double[] fit = new double[i + 1];
      double[] freedom = new double[i + 1];
      double[][] terms = Arrays.copyOf(kernel().entry(i).covariances(), TERMS.length);
      Arrays.setAll(terms, t -> t < ResidualKernel.SHARED ? terms[t] : new double[i + 1]);
      for (int b = 0; b <= a; b++) {
        int j = used.get(b);
        fit[j] = (a == b ? 1 : 2) * weights[a] * weights[b];
        freedom[j] = (a == b ? 1 : 2) * precision[a][b];
        terms[Term.MODEL_TRANSIENT.ordinal()][j] = transients(i, j);
      }
      terms[Term.NOISE.ordinal()][i] = 1.0 / set.rows.get(i).counts[output];
      terms[Term.MISFIT.ordinal()][i] = terms[Term.NOISE.ordinal()][i] * unrest(i);
      for (int t = 0; t < TERMS.length; t++) {
        fits[t] += Vectors.dot(fit, terms[t]);
        freedoms[t] += Vectors.dot(freedom, terms[t]);
      }
    }
    return IntStream.range(0, TERMS.length)
        .mapToObj(
            t ->
                Amplitudes.Evidence.of(
                    Math.log(variances[t] / usual(TERMS[t])),
                    variances[t] * fits[t],
                    variances[t] * freedoms[t]))
        .toList();
  }

  /** The lower triangle of the rows' precision, with the parameters integrated out. */
  private double[][] precision(ParameterPath path) {
    int n = used.size();
    double[][] precision = new double[n][n];
    double[][] inverse = new double[n][];
    for (int k = 0; k < n; k++) {
      double[] row = factor.get(k);
      inverse[k] = new double[k + 1];
      inverse[k][k] = 1 / row[k];
      for (int j = 0; j < k; j++) {
        Vectors.add(-row[j] / row[k], inverse[j], 0, inverse[k], 0, j + 1);
      }
      addOuter(1, inverse[k], precision);
    }
    double[][] explained = whitened.stream().map(path::deviations).toArray(double[][]::new);
    for (int c = 0; n > 0 && c < explained[0].length; c++) {
      int column = c;
      double[] direction = Points.of(n, k -> explained[k][column]);
      unwhiten(direction);
      addOuter(-1, direction, precision);
    }
    return precision;
  }

  private static void addOuter(double sign, double[] vector, double[][] lower) {
    for (int a = 0; a < vector.length; a++) {
      Vectors.add(sign * vector[a], vector, 0, lower[a], 0, a + 1);
    }
  }

  /** Takes the lag next to its own if that explains the data better. */
  void tryLag(int way, double[] coefficients) {
    if (Math.abs(doublings + way) > MAX_DOUBLINGS) {
      return;
    }
    double before = logPosterior(coefficients);
    List<double[]> oldFactor = List.copyOf(factor);
    List<double[]> oldWhitened = List.copyOf(whitened);
    doublings += way;
    refactor();
    if (!(logPosterior(coefficients) > before)) {
      doublings -= way;
      kernel = set.kernel(Math.scalb(set.tau, doublings));
      Collections.copy(factor, oldFactor);
      Collections.copy(whitened, oldWhitened);
    }
  }

  private double logPosterior(double[] coefficients) {
    double[] errors = leftOver(coefficients);
    return -0.5 * (Vectors.dot(errors, errors) + LAG_PRECISION * doublings * doublings)
        - logScale();
  }

  /** The logarithm of the factor's determinant. */
  double logScale() {
    return factor.stream().mapToDouble(row -> Math.log(row[row.length - 1])).sum();
  }
}
