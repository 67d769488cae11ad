package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import java.util.Arrays;

/**
 * A period as the fit uses it, with a row of each array for each sample.
 *
 * @param driving the model's input vector from each sample to the next
 * @param read that under which the sample's readings were taken
 * @param terms of the {@link Discrepancy}
 * @param readings those that passed the loop's checks
 * @param kept those of them that are no {@link Outliers}; this array alone is changed
 */
record PeriodRows(
    long first,
    double[][] driving,
    double[][] read,
    double[][] terms,
    double[][] readings,
    double[][] kept) {

  /** If it is simultaneous, a row's readings already answer to that row's inputs. */
  static PeriodRows of(
      ControlProblem problem,
      Period period,
      double[][] readings,
      Discrepancy discrepancy,
      boolean simultaneous) {
    double[][] driving = new double[period.rows()][];
    Arrays.setAll(driving, k -> problem.modelInputs(period.inputs()[k], period.conditions()[k]));
    double[][] read = new double[period.rows()][];
    Arrays.setAll(read, k -> driving[simultaneous ? k : Math.max(0, k - 1)]);
    return new PeriodRows(
        period.first(),
        driving,
        read,
        discrepancy.along(period, simultaneous),
        readings,
        copy(readings, period.rows()));
  }

  int rows() {
    return kept.length;
  }

  /** Its first rows, with outliers of their own. */
  PeriodRows head(int rows) {
    return keeping(copy(readings, rows));
  }

  PeriodRows keeping(double[][] others) {
    return new PeriodRows(first, driving, read, terms, readings, others);
  }

  private static double[][] copy(double[][] values, int rows) {
    return Arrays.stream(values, 0, rows).map(double[]::clone).toArray(double[][]::new);
  }
}
