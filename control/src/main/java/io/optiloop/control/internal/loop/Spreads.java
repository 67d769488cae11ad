package io.optiloop.control.internal.loop;

import io.optiloop.models.internal.dynamics.Predictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How much the model's steady state varies over the input range. Defaults are built on these sizes,
 * which change with neither a variable's unit nor its zero.
 *
 * @param outputs for each output; positive
 * @param channels for the cost and each constraint; positive
 */
public record Spreads(double[] outputs, double[] channels) {
  static final Spreads NONE = new Spreads(new double[0], new double[0]);

  /** Corners are left out: models often fail there. */
  private static final double REACH = 0.4;

  /** A model may wrongly say that a variable hardly moves; this share of its size is the least. */
  private static final double LEAST_SHARE = 0.002;

  static Spreads survey(Problem problem) {
    int inputs = problem.inputs().size();
    Economics economics = problem.economics();
    Predictor model = problem.predictor();
    double[] conditions = problem.startConditions();
    List<double[]> outputs = new ArrayList<>();
    List<double[]> channels = new ArrayList<>();
    for (int point = 0; point <= 2 * inputs; point++) {
      double[] scaled = new double[inputs];
      Arrays.fill(scaled, 0.5);
      if (point > 0) {
        scaled[(point - 1) / 2] += point % 2 == 0 ? REACH : -REACH;
      }
      double[] input = problem.unscale(scaled);
      double[] vector = problem.modelInputs(input, conditions);
      double[] output = new double[problem.outputs().size()];
      if (!problem.stable() || !model.steady(vector, output, new double[output.length * inputs])) {
        model.outputs(vector, output);
      }
      double[] channel = new double[economics.channels()];
      economics.evaluate(input, output, conditions, channel);
      outputs.add(output);
      channels.add(channel);
    }
    return new Spreads(spread(outputs), spread(channels));
  }

  private static double[] spread(List<double[]> rows) {
    return IntStream.range(0, rows.get(0).length)
        .mapToDouble(
            column -> {
              var seen =
                  rows.stream()
                      .mapToDouble(row -> row[column])
                      .filter(Double::isFinite)
                      .summaryStatistics();
              double size = Math.max(Math.abs(seen.getMin()), Math.abs(seen.getMax()));
              double spread = seen.getMax() - seen.getMin();
              if (seen.getCount() == 0 || size == 0) {
                return 1;
              }
              return spread > 1e-9 * size ? Math.max(spread, LEAST_SHARE * size) : 0.1 * size;
            })
        .toArray();
  }
}
