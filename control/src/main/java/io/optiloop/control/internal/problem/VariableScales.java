package io.optiloop.control.internal.problem;

import io.optiloop.models.internal.prediction.Predictor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How much the model's steady state varies over the input range. Defaults are built on these sizes,
 * which change with neither a variable's unit nor its zero.
 *
 * @param outputs for each output; positive
 * @param channels for the cost and each constraint; positive
 */
public record VariableScales(double[] outputs, double[] channels) {
  static final VariableScales NONE = new VariableScales(new double[0], new double[0]);

  /** Corners are left out: models often fail there. */
  private static final double REACH = 0.4;

  /** A model may wrongly say that a variable hardly moves; this share of its size is the least. */
  private static final double LEAST_SHARE = 0.002;

  /** A steady value under this share of the variable's size in motion is a rounded zero. */
  private static final double AT_REST = 1e-6;

  private static final int LONGEST_HOLD = 10;

  static VariableScales survey(ControlProblem problem) {
    int inputs = problem.inputs().size();
    Economics economics = problem.economics();
    Predictor model = problem.predictor();
    double[] conditions = problem.startConditions();
    List<double[]> points =
        IntStream.rangeClosed(0, 2 * inputs).mapToObj(k -> point(problem, k)).toList();
    List<double[]> steady = new ArrayList<>();
    for (double[] input : points) {
      double[] vector = problem.modelInputs(input, conditions);
      double[] output = new double[problem.outputs().size()];
      if (!problem.stable() || !model.steady(vector, output, new double[output.length * inputs])) {
        model.outputs(vector, output);
      }
      steady.add(row(economics, input, output, conditions));
    }
    // A speed is zero at every steady state, and shows its size only between them.
    List<double[]> moving = new ArrayList<>();
    for (double[] input : points.subList(1, points.size())) {
      double[] vector = problem.modelInputs(input, conditions);
      for (int k = 0; k < Math.min(LONGEST_HOLD, problem.tau()) && model.advance(vector); k++) {
        double[] output = new double[problem.outputs().size()];
        model.outputs(vector, output);
        moving.add(row(economics, input, output, conditions));
      }
    }
    if (!problem.stable()) {
      // A level has no steady value, so its motion is all there is to go by.
      steady.addAll(moving);
    }
    double[] all = new double[steady.get(0).length];
    Arrays.setAll(
        all,
        column -> {
          DoubleSummaryStatistics resting = seen(steady, column);
          DoubleSummaryStatistics between = seen(moving, column);
          return span(size(resting) < AT_REST * size(between) ? between : resting);
        });
    int outputs = problem.outputs().size();
    return new VariableScales(
        Arrays.copyOf(all, outputs), Arrays.copyOfRange(all, outputs, all.length));
  }

  /** The middle of the range, and then a point on either side of it for each input. */
  private static double[] point(ControlProblem problem, int index) {
    double[] scaled = new double[problem.inputs().size()];
    Arrays.fill(scaled, 0.5);
    if (index > 0) {
      scaled[(index - 1) / 2] += index % 2 == 0 ? REACH : -REACH;
    }
    return problem.unscale(scaled);
  }

  /** The outputs and then the channels. */
  private static double[] row(
      Economics economics, double[] input, double[] output, double[] conditions) {
    double[] channels = new double[economics.channels()];
    economics.evaluate(input, output, conditions, channels);
    return DoubleStream.concat(Arrays.stream(output), Arrays.stream(channels)).toArray();
  }

  private static DoubleSummaryStatistics seen(List<double[]> rows, int column) {
    return rows.stream()
        .mapToDouble(row -> row[column])
        .filter(Double::isFinite)
        .summaryStatistics();
  }

  private static double size(DoubleSummaryStatistics seen) {
    return seen.getCount() == 0 ? 0 : Math.max(Math.abs(seen.getMin()), Math.abs(seen.getMax()));
  }

  private static double span(DoubleSummaryStatistics seen) {
    double size = size(seen);
    if (size == 0) {
      return 1;
    }
    double span = seen.getMax() - seen.getMin();
    return span > 1e-9 * size ? Math.max(span, LEAST_SHARE * size) : 0.1 * size;
  }
}
