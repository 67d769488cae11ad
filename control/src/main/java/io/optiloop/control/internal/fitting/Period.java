package io.optiloop.control.internal.fitting;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.ReadingValidator;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.List;

/**
 * Samples of a plant's history with no gap between them. Each array has a row for each sample, and
 * nobody changes it.
 *
 * @param first the step of the first
 * @param inputs in force from each sample to the next, like the conditions
 * @param readings as they arrived; NaN where there is none
 */
public record Period(long first, double[][] inputs, double[][] conditions, double[][] readings) {
  public int rows() {
    return inputs.length;
  }

  /** The readings that a loop would believe, each in the row at which it was taken. */
  double[][] believed(ControlProblem problem) {
    ReadingValidator validator =
        new ReadingValidator(
            problem.restingAt(new Inputs(inputs[0]), new Conditions(conditions[0])));
    List<String> names = problem.outputNames();
    double[][] taken = new double[rows()][];
    for (int k = 0; k < taken.length; k++) {
      taken[k] = Points.of(names.size(), o -> Double.NaN);
      Inputs held = new Inputs(inputs[Math.max(0, k - 1)]);
      Observation seen =
          validator.validate(
              new Observation(
                  k,
                  held,
                  held,
                  new Conditions(conditions[Math.max(0, k - 1)]),
                  new Conditions(conditions[k]),
                  new Outputs(readings[k])),
              null);
      for (Event event : seen.events()) {
        if (event.kind() == Event.Kind.FROZEN) {
          for (int j = (int) event.since(); j <= k; j++) {
            taken[j][names.indexOf(event.subject())] = Double.NaN;
          }
        }
      }
      for (int o = 0; o < names.size(); o++) {
        int row = k - problem.outputs().get(o).delay();
        if (row >= 0) {
          taken[row][o] = seen.measurements().get(o);
        }
      }
    }
    return taken;
  }
}
