package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.solvers.GrowingCholesky;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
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

  private final double statedNoise;

  /** The rows that have a reading of this output, and the model's transient in each. */
  private final int[] used;

  private final double[] transients;
  private int count;
  private GrowingCholesky factor;

  /**
   * Over those rows: the whitened sensitivity to each coefficient, and then the whitened residual.
   */
  private double[][] whitened;

  private int doublings;
  private ResidualKernel kernel;

  OutputProcess(TrainingSet set, int output, double noise, int coefficients) {
    this.set = set;
    this.output = output;
    statedNoise = noise * noise + NOISE_FLOOR * NOISE_FLOOR;
    kernel = set.kernel(set.tau);
    used = new int[set.capacity()];
    transients = new double[2 * used.length];
    factor = new GrowingCholesky(used.length);
    whitened = new double[coefficients + 1][used.length];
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
    factor = new GrowingCholesky(used.length);
    count = 0;
    for (int i = 0; i < set.size(); i++) {
      if (set.rows.get(i).counts[output] > 0) {
        use(i);
      }
    }
    extendFactor(0);
    whitened = new double[whitened.length][used.length];
    rewhiten();
  }

  /** Takes a new simulation of the model, under the covariance that the rows have. */
  void rewhiten() {
    whitenFrom(0);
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
    use(i);
    extendFactor(count - 1);
    whitenFrom(count - 1);
    return Points.of(whitened.length, c -> whitened[c][count - 1]);
  }

  private void use(int i) {
    System.arraycopy(set.rows.get(i).transients[output], 0, transients, 2 * count, 2);
    used[count++] = i;
  }

  private void extendFactor(int from) {
    if (from == count) {
      return;
    }
    double[][] rows = new double[count - from][];
    double[] noises = new double[rows.length];
    double[] shared = kernel.covariance(variances, used[from], used[count - 1]);
    for (int k = from; k < count; k++) {
      rows[k - from] = covariances(shared, used[k], k + 1);
      noises[k - from] =
          (noise() + variance(Term.MISFIT) * unrest(k)) / set.rows.get(used[k]).counts[output];
    }
    factor.append(rows, noises);
  }

  private void whitenFrom(int from) {
    int last = whitened.length - 1;
    for (int k = from; k < count; k++) {
      TrainingRow row = set.rows.get(used[k]);
      for (int c = 0; c < last; c++) {
        whitened[c][k] = row.sensitivities[output][c];
      }
      whitened[last][k] = row.measured[output] - row.intercepts[output];
    }
    factor.whiten(whitened, from);
  }

  /** Of a row with the first of the used ones, which are no later. They are free of noise. */
  private double[] covariances(double[] shared, int i, int length) {
    int row = ResidualKernel.packed(i);
    double[] own = set.rows.get(i).transients[output];
    double first = variance(Term.MODEL_TRANSIENT) * own[0];
    double second = variance(Term.MODEL_TRANSIENT) * own[1];
    double[] column = new double[length];
    for (int k = 0; k < length; k++) {
      column[k] =
          shared[row + used[k]] + first * transients[2 * k] + second * transients[2 * k + 1];
    }
    return column;
  }

  /** The squared size of a used row's transient, in the inputs and in the model's output. */
  private double unrest(int k) {
    return kernel.entry(used[k]).unrest() + transients(k, k);
  }

  private double transients(int a, int b) {
    return transients[2 * a] * transients[2 * b] + transients[2 * a + 1] * transients[2 * b + 1];
  }

  /** How many rows have a reading. */
  int count() {
    return count;
  }

  /** The place in the training set of one of them. */
  int row(int k) {
    return used[k];
  }

  GrowingCholesky factor() {
    return factor;
  }

  /** The product of a whitened vector with the whitened sensitivity to each coefficient. */
  double[] explained(double[] vector) {
    return Points.of(whitened.length - 1, c -> Vectors.dot(whitened[c], vector, count));
  }

  /** Adds the products of the whitened sensitivities and residuals with one another. */
  void addInformation(double[][] information) {
    for (int a = 0; a < whitened.length; a++) {
      for (int b = 0; b <= a; b++) {
        information[a][b] += Vectors.dot(whitened[a], whitened[b], count);
        information[b][a] = information[a][b];
      }
    }
  }

  /** What the parameters leave of the whitened residuals. */
  double[] leftOver(double[] coefficients) {
    double[] left = Arrays.copyOf(whitened[coefficients.length], count);
    for (int c = 0; c < coefficients.length; c++) {
      Vectors.add(-coefficients[c], whitened[c], 0, left, 0, count);
    }
    return left;
  }

  /** The residual at the latest row, free of noise. */
  double present(double[] coefficients) {
    int latest = set.size() - 1;
    double[] column = covariances(kernel.covariance(variances, latest, latest), latest, count);
    int known = count > 0 && used[count - 1] == latest ? count - 1 : 0;
    if (known > 0) {
      System.arraycopy(factor.lastRow(), 0, column, 0, known);
    }
    factor.whiten(column, known);
    return Vectors.dot(column, leftOver(coefficients));
  }

  /** What the rows say of each term's variance, near its present value. */
  List<Amplitudes.Evidence> evidence(ParameterPath path) {
    double[] weights = leftOver(path.coefficients());
    factor.unwhiten(weights);
    // The rows' precision, with the parameters integrated out.
    double[][] directions = path.deviations(whitened, count);
    for (double[] direction : directions) {
      factor.unwhiten(direction);
    }
    double[][] precision = factor.inverseLess(directions);
    double[] fits = traces(a -> weights[a], a -> weights);
    double[] freedoms = traces(a -> 1, a -> precision[a]);
    return IntStream.range(0, TERMS.length)
        .mapToObj(
            t ->
                Amplitudes.Evidence.of(
                    Math.log(variances[t] / usual(TERMS[t])),
                    variances[t] * fits[t],
                    variances[t] * freedoms[t]))
        .toList();
  }

  /** The trace of each term's covariance times a symmetric matrix, whose rows come scaled. */
  private double[] traces(IntToDoubleFunction scales, IntFunction<double[]> rows) {
    double[] packed = new double[ResidualKernel.packed(count == 0 ? 0 : used[count - 1] + 1)];
    double[] own = new double[TERMS.length];
    for (int a = 0; a < count; a++) {
      double scale = scales.applyAsDouble(a);
      double[] lower = rows.apply(a);
      int row = ResidualKernel.packed(used[a]);
      double sum = 0;
      for (int b = 0; b <= a; b++) {
        // A pair counts twice.
        double weight = (a == b ? 1 : 2) * scale * lower[b];
        packed[row + used[b]] = weight;
        sum += weight * transients(a, b);
      }
      double alone = scale * lower[a] / set.rows.get(used[a]).counts[output];
      own[Term.MODEL_TRANSIENT.ordinal()] += sum;
      own[Term.NOISE.ordinal()] += alone;
      own[Term.MISFIT.ordinal()] += alone * unrest(a);
    }
    System.arraycopy(kernel.traces(packed), 0, own, 0, ResidualKernel.SHARED);
    return own;
  }

  /** Takes the lag next to its own if that explains the data better. */
  void tryLag(int way, double[] coefficients) {
    if (Math.abs(doublings + way) > MAX_DOUBLINGS) {
      return;
    }
    double before = logPosterior(coefficients);
    GrowingCholesky oldFactor = factor;
    double[][] oldWhitened = whitened;
    doublings += way;
    refactor();
    if (!(logPosterior(coefficients) > before)) {
      doublings -= way;
      kernel = set.kernel(Math.scalb(set.tau, doublings));
      factor = oldFactor;
      whitened = oldWhitened;
    }
  }

  private double logPosterior(double[] coefficients) {
    double[] errors = leftOver(coefficients);
    return -0.5 * (Vectors.dot(errors, errors) + LAG_PRECISION * doublings * doublings)
        - logScale();
  }

  /** The logarithm of the factor's determinant. */
  double logScale() {
    return factor.logDeterminant();
  }
}
