package io.optiloop.models.internal.parts;

import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;

/** The predictor of a model with hidden states, with inputs and outputs in other units. */
record ConvertedPredictor(Predictor predictor, Conversions conversions, int manipulated)
    implements Predictor {
  @Override
  public boolean advance(double[] inputs) {
    return predictor.advance(conversions.inward(inputs));
  }

  @Override
  public boolean settle(double[] inputs) {
    return predictor.settle(conversions.inward(inputs));
  }

  @Override
  public void correct(double[] state, double[] drift) {
    predictor.correct(state, drift);
  }

  @Override
  public void outputs(double[] inputs, double[] outputs) {
    predictor.outputs(conversions.inward(inputs), outputs);
    conversions.outward(outputs);
  }

  @Override
  public boolean predict(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
    double[][] own = Arrays.stream(plan).map(conversions::inward).toArray(double[][]::new);
    if (!predictor.predict(own, spacing, points, outputs, byPlan)) {
      return false;
    }
    for (int p = 0; p < points.length; p++) {
      convert(outputs[p], byPlan[p], plan.length * manipulated);
    }
    return true;
  }

  @Override
  public boolean simulate(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] scratch) {
    double[][] own = Arrays.stream(plan).map(conversions::inward).toArray(double[][]::new);
    boolean computed = predictor.simulate(own, spacing, points, outputs, scratch);
    Arrays.stream(outputs, 0, points.length).forEach(conversions::outward);
    return computed;
  }

  @Override
  public boolean steady(double[] inputs, double[] outputs, double[] gains) {
    if (!predictor.steady(conversions.inward(inputs), outputs, gains)) {
      return false;
    }
    convert(outputs, gains, manipulated);
    return true;
  }

  private void convert(double[] outputs, double[] derivatives, int columns) {
    conversions.outward(outputs);
    conversions.scaleRows(derivatives, columns);
    conversions.scaleColumns(derivatives, conversions.outputs().length * columns, manipulated);
  }
}
