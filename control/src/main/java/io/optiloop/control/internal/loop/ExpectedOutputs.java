package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The open-loop model's outputs at the latest samples, for the checks of the readings. They are NaN
 * for a model that has failed, or is hidden and unstable.
 *
 * <p>A copy of open equations is cheap. A copy of any other model may be a process, so its outputs
 * are taken from the loop's own estimate, a sample late.
 */
final class ExpectedOutputs {
  private final ControlProblem problem;
  private final double[][] ring;
  private @Nullable Predictor copy;
  private long newest = -1;

  ExpectedOutputs(ControlProblem problem) {
    this.problem = problem;
    ring = new double[problem.longestDelay() + 2][problem.outputs().size()];
  }

  /** Takes each sample in turn; see {@link ReadingValidator#validate}. */
  void follow(Observation seen, @Nullable Estimate last) {
    boolean open = problem.model() instanceof OdeModel;
    newest = open ? seen.step() : seen.step() - 1;
    double[] outputs = ring[Math.floorMod(newest, ring.length)];
    Arrays.fill(outputs, Double.NaN);
    if (open) {
      advance(seen, outputs);
    } else if (problem.stable() && last != null) {
      Arrays.setAll(outputs, o -> last.outputs().get(o) - last.bias().get(o));
    }
  }

  private void advance(Observation seen, double[] outputs) {
    double[] inputs = problem.modelInputs(seen.inputs(), seen.heldConditions());
    try {
      Predictor model = seen.step() == 0 ? problem.predictor() : copy;
      copy = null;
      if (model != null && (seen.step() == 0 || model.advance(inputs))) {
        model.outputs(inputs, outputs);
        copy = model;
      }
    } catch (SimulationException e) {
      Arrays.fill(outputs, Double.NaN);
    }
  }

  boolean reached(long step) {
    return step <= newest;
  }

  double at(long step, int output) {
    return reached(step) ? ring[Math.floorMod(step, ring.length)][output] : Double.NaN;
  }
}
