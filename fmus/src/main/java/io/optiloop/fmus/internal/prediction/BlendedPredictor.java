package io.optiloop.fmus.internal.prediction;

import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * A Co-Simulation FMU whose parameters are inputs. Its copies all get the same moves, so their
 * blend is the FMU as if it had always had the values that are asked.
 */
final class BlendedPredictor implements Predictor {
  private final ParameterBlend blend;
  private final List<RollbackPredictor> copies;
  private final int outputCount;

  /**
   * Each copy's last steady state, since a learner asks for it at many values of the parameters.
   */
  private final Steady[] steady;

  private record Steady(double[] inputs, double[] outputs, double[] gains) {}

  private static final Steady UNKNOWN = new Steady(new double[0], new double[0], new double[0]);

  BlendedPredictor(ParameterBlend blend, List<RollbackPredictor> copies, int outputCount) {
    this.blend = blend;
    this.copies = copies;
    this.outputCount = outputCount;
    steady = new Steady[copies.size()];
    Arrays.fill(steady, UNKNOWN);
  }

  @Override
  public boolean advance(double[] inputs) {
    double[] passed = blend.passed(inputs);
    return together(copy -> copy.tryAdvance(passed));
  }

  @Override
  public boolean settle(double[] inputs) {
    double[] passed = blend.passed(inputs);
    return together(copy -> copy.trySettle(passed));
  }

  /** Moves all the copies, or none. */
  private boolean together(Predicate<RollbackPredictor> move) {
    boolean moved = copies.stream().allMatch(move);
    copies.forEach(copy -> copy.finish(moved));
    Arrays.fill(steady, UNKNOWN);
    return moved;
  }

  @Override
  public void correct(double[] state, double[] drift) {
    copies.get(0).correct(state, drift);
  }

  @Override
  public void outputs(double[] inputs, double[] outputs) {
    double[] weights = blend.weights(inputs);
    double[][] parts = new double[weights.length][outputCount];
    for (int c = 0; c < weights.length; c++) {
      if (weights[c] != 0) {
        copies.get(c).outputs(blend.passed(inputs), parts[c]);
      }
    }
    ParameterBlend.combine(weights, parts, outputs);
  }

  /** The parameters are those of the plan's first move. */
  @Override
  public boolean predict(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
    double[] weights = blend.weights(plan[0]);
    double[][] passed = Arrays.stream(plan).map(blend::passed).toArray(double[][]::new);
    double[][][] values = new double[points.length][weights.length][outputCount];
    double[][][] slopes = new double[points.length][weights.length][byPlan[0].length];
    for (int c = 0; c < weights.length; c++) {
      if (weights[c] != 0
          && !copies.get(c).predict(passed, spacing, points, of(values, c), of(slopes, c))) {
        return false;
      }
    }
    for (int point = 0; point < points.length; point++) {
      ParameterBlend.combine(weights, values[point], outputs[point]);
      ParameterBlend.combine(weights, slopes[point], byPlan[point]);
    }
    return true;
  }

  private static double[][] of(double[][][] parts, int copy) {
    return Arrays.stream(parts).map(point -> point[copy]).toArray(double[][]::new);
  }

  @Override
  public boolean steady(double[] inputs, double[] outputs, double[] gains) {
    double[] weights = blend.weights(inputs);
    double[] passed = blend.passed(inputs);
    double[][] values = new double[weights.length][outputCount];
    double[][] slopes = new double[weights.length][gains.length];
    for (int c = 0; c < weights.length; c++) {
      if (weights[c] == 0) {
        continue;
      }
      if (!Arrays.equals(passed, steady[c].inputs) || steady[c].gains.length != gains.length) {
        if (!copies.get(c).steady(passed, values[c], slopes[c])) {
          return false;
        }
        steady[c] = new Steady(passed, values[c], slopes[c]);
      }
      values[c] = steady[c].outputs;
      slopes[c] = steady[c].gains;
    }
    ParameterBlend.combine(weights, values, outputs);
    ParameterBlend.combine(weights, slopes, gains);
    return true;
  }
}
