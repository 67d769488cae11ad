package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.models.internal.prediction.Predictor;

/** The model run beside the plant, never corrected, so that its residual holds all the mismatch. */
public final class OpenLoopModel {
  private final ControlProblem problem;
  private final Predictor model;

  /** A ring of the outputs at the latest samples, as far back as a measurement may be delayed. */
  private final double[][] history;

  public OpenLoopModel(ControlProblem problem) {
    this.problem = problem;
    model = problem.predictor();
    history = new double[problem.longestDelay() + 1][problem.outputs().size()];
  }

  /** Follows one sample. Returns each measurement less the model's output when it was taken. */
  public double[] follow(Observation seen) {
    double[] inputs = problem.modelInputs(seen.inputs(), seen.heldConditions());
    // A model that cannot be integrated stands still, and no residual is taken of that sample.
    boolean computed = seen.step() == 0 || model.advance(inputs);
    model.outputs(inputs, outputs(seen.step()));
    double[] residuals = new double[seen.measurements().size()];
    for (int o = 0; o < residuals.length; o++) {
      long taken = seen.step() - problem.outputs().get(o).delay();
      double residual =
          taken < 0 || !computed ? Double.NaN : seen.measurements().get(o) - outputs(taken)[o];
      residuals[o] = Double.isFinite(residual) ? residual : Double.NaN;
    }
    return residuals;
  }

  /** The outputs at a recent sample; the array is reused later. */
  public double[] outputs(long step) {
    return history[(int) (step % history.length)];
  }

  /** See {@link Predictor#steady}. */
  public boolean steady(Inputs inputs, Conditions conditions, double[] outputs, double[] gains) {
    return model.steady(problem.modelInputs(inputs, conditions), outputs, gains);
  }
}
