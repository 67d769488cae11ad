package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Problem;
import io.optiloop.models.internal.dynamics.Predictor;

/** The steady outputs of a plant or model. Belongs to one thread. */
public interface SteadyMap {
  /** Returns false if there is no steady state to be found. */
  boolean outputs(double[] inputs, double[] conditions, double[] outputs);

  /** Also gives the gains: a row for each output, a column for each input. */
  boolean gains(double[] inputs, double[] conditions, double[] outputs, double[] gains);

  /** The model's, without drift. */
  static SteadyMap ofModel(Problem problem) {
    Predictor model = problem.predictor();
    return new SteadyMap() {
      @Override
      public boolean outputs(double[] inputs, double[] conditions, double[] outputs) {
        return gains(inputs, conditions, outputs, new double[outputs.length * inputs.length]);
      }

      @Override
      public boolean gains(double[] inputs, double[] conditions, double[] outputs, double[] gains) {
        return model.steady(problem.modelInputs(inputs, conditions), outputs, gains);
      }
    };
  }
}
