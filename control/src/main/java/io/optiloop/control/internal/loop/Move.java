package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.util.List;

/**
 * A controller's decision.
 *
 * @param inputs to apply from now on
 * @param intended those inputs without the probe
 * @param outlook empty unless the controller plans over time
 */
public record Move(
    Inputs inputs, Inputs intended, Outcome outcome, int iterations, List<Expected> outlook) {
  /** The inputs from a sample of a plan on, and the outputs that are expected at that sample. */
  public record Expected(Inputs inputs, Outputs outputs) {}

  public Move(Inputs inputs, Inputs intended, Outcome outcome, int iterations) {
    this(inputs, intended, outcome, iterations, List.of());
  }

  /** Inputs for which nothing was solved. */
  public static Move idle(Inputs inputs, Inputs intended) {
    return new Move(inputs, intended, Outcome.IDLE, 0);
  }

  /** Leaves the inputs exactly as they are. */
  static Move held(Observation seen) {
    return new Move(seen.inputs(), seen.intended(), Outcome.HELD, 0);
  }

  /** What is in force before the first sample. */
  public static Move start(ControlProblem problem) {
    Inputs start = new Inputs(problem.startInputs());
    return idle(start, start);
  }

  /** Keeps the intended inputs, bringing any that started outside its bounds inside. */
  public static Move hold(ControlProblem problem, Observation seen) {
    Inputs inputs = problem.limit(seen.intended().toArray(), seen.inputs());
    return idle(inputs, inputs);
  }
}
