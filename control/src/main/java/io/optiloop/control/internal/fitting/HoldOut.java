package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The end of a history as a model predicts it that was fitted without it. The model starts from the
 * readings before, and then runs on the inputs alone. Each array has a row of outputs for each
 * sample.
 *
 * @param before the model as it was given
 * @param after with the fitted parameters
 * @param corrected with the discrepancy and the parameters that go with it
 */
public record HoldOut(
    List<double[]> readings,
    List<double[]> before,
    List<double[]> after,
    List<double[]> corrected) {

  /** The time constants for which a period's unknown start is allowed to show. */
  private static final int LEAD_IN = 3;

  /** Takes the rows from a step on. */
  static HoldOut of(
      ControlProblem problem,
      WindowModel model,
      List<PeriodRows> periods,
      long cut,
      Calibration fit) {
    HoldOut all =
        new HoldOut(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    double[] nothing = new double[problem.outputs().size()];
    double[] alone = fit.bestAlone();
    for (PeriodRows period : periods) {
      long lead = Math.max(1, Math.min(Math.round(LEAD_IN * problem.tau()), period.rows() / 2));
      long from = Math.max(cut - period.first(), lead);
      if (from < period.rows()) {

        all.readings.addAll(Arrays.asList(period.kept()).subList((int) from, period.rows()));
        all.before.addAll(
            predict(model, period, (int) from, new double[alone.length], row -> nothing));
        all.after.addAll(predict(model, period, (int) from, alone, row -> nothing));
        all.corrected.addAll(
            predict(
                model,
                period,
                (int) from,
                fit.distances(),
                row -> fit.correction(period.terms()[row])));
      }
    }
    return all;
  }

  /** NaN where the model cannot be computed. */
  static List<double[]> predict(
      WindowModel model,
      PeriodRows period,
      int from,
      double[] distances,
      IntFunction<double[]> correction) {
    double[][] uncorrected = new double[period.rows()][];
    Arrays.setAll(uncorrected, k -> Points.minus(period.kept()[k], correction.apply(k)));
    double[][] predicted = new double[period.rows()][];
    Arrays.fill(predicted, Points.of(uncorrected[0].length, o -> Double.NaN));
    for (WindowModel.Span span : model.layOut(period.keeping(uncorrected), from, distances)) {
      double[][] outputs =
          model
              .simulate(span, new double[span.directions().length], distances, false)
              .map(WindowModel.Response::outputs)
              .orElse(new double[0][]);
      for (int k = 0; k < outputs.length; k++) {
        predicted[span.from() + k] = Points.along(outputs[k], 1, correction.apply(span.from() + k));
      }
    }
    return Arrays.asList(predicted).subList(from, period.rows());
  }

  /** The root mean square of an output's error in one of the predictions; NaN if there is none. */
  public double error(List<double[]> predicted, int output) {
    return Math.sqrt(
        IntStream.range(0, readings.size())
            .mapToDouble(k -> Math.pow(readings.get(k)[output] - predicted.get(k)[output], 2))
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN));
  }
}
