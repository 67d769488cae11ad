package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.models.internal.prediction.Predictor;

/**
 * The model brought in line with the measurements.
 *
 * @param state empty if the model runs in open loop
 * @param drift the v of dx/dt = f + v, per second; empty with the state
 * @param parameters of the model that they belong to; empty for the model as it was given
 * @param bias added to the model's outputs
 * @param outputs the estimated outputs now, bias included
 */
public record Estimate(
    ValueVector state,
    ValueVector drift,
    ValueVector parameters,
    Outputs bias,
    Outputs outputs,
    Outcome outcome) {

  /** An estimate of the outputs alone. */
  public static Estimate ofOutputs(double[] bias, double[] outputs, Outcome outcome) {
    return new Estimate(
        ValueVector.NONE,
        ValueVector.NONE,
        ValueVector.NONE,
        new Outputs(bias),
        new Outputs(outputs),
        outcome);
  }

  /** Brings a copy of the model to this sample. Call it once at every sample. */
  public void update(Predictor model, ControlProblem problem, Observation seen) {
    if (state.size() > 0) {
      model.correct(state.toArray(), drift.toArray());
    } else if (seen.step() > 0) {
      model.advance(problem.modelInputs(seen.inputs(), seen.heldConditions()));
    }
  }
}
