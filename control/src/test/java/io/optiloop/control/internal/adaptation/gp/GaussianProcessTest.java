package io.optiloop.control.internal.adaptation.gp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.junit.jupiter.api.Test;

/** The residual's process against the kernel-matrix form of a textbook. */
class GaussianProcessTest {
  private static final double TAU = 3;
  private static final double NOISE = 0.01;
  private static final double OFFSET = 0.04;
  private static final double TREND = 0.25;
  private static final double DETAIL = 0.01;

  private final TrainingSet set = new TrainingSet(TAU, 2, 0, false);
  private final OutputProcess process = new OutputProcess(set, 0, NOISE, 0);

  /**
   * Holds random inputs for four samples each, and then the last ones. Every fifth reading is lost.
   */
  private void train(int moving, int resting) {
    Arrays.fill(process.variances, 0);
    process.variances[Term.OFFSET.ordinal()] = OFFSET;
    process.variances[Term.TREND.ordinal()] = TREND;
    process.variances[Term.DETAIL.ordinal()] = DETAIL;
    SplittableRandom random = new SplittableRandom(1);
    double[] point = {};
    double lagged = 0;
    for (int k = 0; k < moving + resting; k++) {
      point = k < moving && k % 4 == 0 ? random.doubles(2).toArray() : point;
      double steady = 0.1 + 0.3 * point[0] * point[1] - 0.2 * point[1];
      lagged = steady + (k == 0 ? 0 : Math.exp(-1 / TAU) * (lagged - steady));
      TrainingRow row = new TrainingRow(k, 1, point, 1, 0);
      row.counts[0] = k % 5 == 3 && k < moving ? 0 : 1;
      row.measured[0] = lagged + NOISE * random.nextGaussian();
      set.add(row);
    }
    process.refactor();
  }

  /** Of the steady function, whose value at the first point is the offset. */
  private double kernel(double[] a, double[] b) {
    double[] first = set.rows.get(0).point;
    double sum = OFFSET;
    for (int k = 0; k < 2; k++) {
      double square = Math.pow(set.kernels.get(k).length(), 2);
      BiFunction<double[], double[], Double> plain =
          (x, y) -> Math.exp(-(Math.pow(x[0] - y[0], 2) + Math.pow(x[1] - y[1], 2)) / (2 * square));
      sum +=
          (k == 0 ? TREND : DETAIL)
              * square
              * (plain.apply(a, b) - plain.apply(a, first) - plain.apply(first, b) + 1);
    }
    return sum;
  }

  /** The posterior mean at a, and the covariance of a and b. */
  private double[] textbook(double[] a, double[] b) {
    List<TrainingRow> read = set.rows.stream().filter(row -> row.counts[0] > 0).toList();
    int n = set.size();
    double pole = Math.exp(-1 / TAU);
    RealMatrix lag = MatrixUtils.createRealMatrix(read.size(), n);
    RealMatrix prior = MatrixUtils.createRealMatrix(n, n);
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        prior.setEntry(i, j, kernel(set.rows.get(i).point, set.rows.get(j).point));
      }
      for (int i = 0; i < read.size(); i++) {
        double age = read.get(i).first - j;
        lag.setEntry(i, j, age < 0 ? 0 : Math.pow(pole, age) * (j == 0 ? 1 : 1 - pole));
      }
    }
    RealMatrix noise =
        MatrixUtils.createRealIdentityMatrix(read.size()).scalarMultiply(process.noise());
    RealMatrix inverse =
        new LUDecomposition(lag.multiply(prior).multiplyTransposed(lag).add(noise))
            .getSolver()
            .getInverse();
    Function<double[], RealVector> with =
        point ->
            lag.operate(
                MatrixUtils.createRealVector(
                    Points.of(n, j -> kernel(point, set.rows.get(j).point))));
    RealVector readings =
        MatrixUtils.createRealVector(read.stream().mapToDouble(row -> row.measured[0]).toArray());
    RealVector weights = inverse.operate(with.apply(a));
    return new double[] {
      weights.dotProduct(readings), kernel(a, b) - weights.dotProduct(with.apply(b))
    };
  }

  @Test
  void valueSlopeCurvatureAndTheirDoubtAreTheTextbooks() {
    train(40, 0);
    double[] point = {0.4, 0.7};
    double h = 1e-3;
    double[] up = {0.4 + h, 0.7};
    double[] down = {0.4 - h, 0.7};
    ResidualPosterior found =
        ResidualPosterior.at(process, new QueryPoint(set, point, 2), new double[0]);
    double[] here = textbook(point, point);
    double[] above = textbook(up, point);
    double[] below = textbook(down, point);
    assertThat(found.mean()[0]).isCloseTo(here[0], within(1e-9));
    assertThat(found.covariance()[0]).isCloseTo(here[1], within(1e-10));
    assertThat(found.mean()[1]).isCloseTo((above[0] - below[0]) / (2 * h), within(1e-5));
    assertThat(found.covariance()[1]).isCloseTo((above[1] - below[1]) / (2 * h), within(1e-7));
    assertThat(found.curvature()[0])
        .isCloseTo((above[0] - 2 * here[0] + below[0]) / (h * h), within(1e-4));
    double slopeVariance =
        (textbook(up, up)[1] - 2 * textbook(up, down)[1] + textbook(down, down)[1]) / (4 * h * h);
    assertThat(found.covariance()[4]).isCloseTo(slopeVariance, withinPercentage(0.1));
  }

  @Test
  void mergingTheRowsOfAPlantAtRestLosesNothing() {
    train(20, 80);
    double[] point = {0.4, 0.7};
    double[] whole = textbook(point, point);
    set.compress();
    process.refactor();
    ResidualPosterior merged =
        ResidualPosterior.at(process, new QueryPoint(set, point, 2), new double[0]);
    assertThat(set.size()).isLessThan(100);
    assertThat(merged.mean()[0]).isCloseTo(whole[0], within(0.02 * Math.sqrt(whole[1])));
    assertThat(merged.covariance()[0]).isCloseTo(whole[1], withinPercentage(1));
  }

  @Test
  void whiteNoiseRaisesNoAlarmAndAShiftIsDated() {
    ChangeDetector detector = new ChangeDetector();
    SplittableRandom random = new SplittableRandom(2);
    assertThat(
            IntStream.range(0, 10_000).mapToLong(k -> detector.take(random.nextGaussian(), k, 1)))
        .containsOnly(Long.MAX_VALUE);
    assertThat(
            IntStream.range(10_000, 10_004)
                .mapToLong(k -> detector.take(5 + random.nextGaussian(), k, 1))
                .min())
        .hasValue(10_000);
  }

  /** The weights of each row on the points, from a lag that is stepped sample by sample. */
  private RealMatrix lagged(double rate, RealMatrix input) {
    RealMatrix weights = MatrixUtils.createRealMatrix(set.size(), set.size());
    RealVector state = input.getRowVector(0);
    for (int i = 0; i < set.size(); i++) {
      int samples = set.rows.get(i).samples;
      for (int k = 0; k < samples; k++) {
        state = state.combine(Math.exp(-rate), 1 - Math.exp(-rate), input.getRowVector(i));
        weights.setRowVector(i, weights.getRowVector(i).add(state.mapDivide(samples)));
      }
    }
    return weights;
  }

  @Test
  void theTransientsCovariancesAreTheMatrixProductsAlsoOverMergedRows() {
    train(20, 80);
    set.compress();
    int n = set.size();
    RealMatrix points = MatrixUtils.createRealIdentityMatrix(n);
    RealMatrix main = lagged(1 / TAU, points);
    List<RealMatrix> slow =
        new ArrayList<>(List.of(lagged(0.6 / TAU, points), lagged(1 / TAU, main)));
    for (double deadTime : new double[] {TAU / 2, TAU}) {
      RealMatrix late = main.copy();
      for (int i = 0; i < n; i++) {
        double then = set.rows.get(i).time() - deadTime + 0.5;
        late.setRow(
            i,
            main.getRow(
                (int) Math.max(0, set.rows.stream().filter(row -> row.first <= then).count() - 1)));
      }
      slow.add(late);
    }
    RealMatrix prior =
        MatrixUtils.createRealMatrix(set.correlations[0]).getSubMatrix(0, n - 1, 0, n - 1);
    Map.of(Term.FAST, List.of(points, lagged(3 / TAU, points)), Term.SLOW, slow)
        .forEach(
            (term, shapes) -> {
              RealMatrix expected =
                  shapes.stream()
                      .map(shape -> shape.subtract(main))
                      .map(gap -> gap.multiply(prior).multiplyTransposed(gap))
                      .reduce(RealMatrix::add)
                      .orElseThrow();
              for (int i = 0; i < n; i++) {
                double[] alone = Points.of(Term.values().length, t -> t == term.ordinal() ? 1 : 0);
                double[] found = set.kernel(TAU).covariance(alone, i, i);
                assertThat(
                        Arrays.copyOfRange(
                            found, ResidualKernel.packed(i), ResidualKernel.packed(i + 1)))
                    .containsExactly(Arrays.copyOf(expected.getRow(i), i + 1), within(1e-12));
              }
            });
  }
}
