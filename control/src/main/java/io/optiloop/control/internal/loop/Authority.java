package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import java.util.List;

/**
 * What the loop may do at a sample.
 *
 * @param inputs one for each input; empty if all are the loop's own, within their bounds
 */
public record Authority(Action action, List<Access> inputs) {
  /** As with a simulated plant. */
  public static final Authority FULL = new Authority(Action.CONTROL, List.of());

  /** A difference under this share of an input's range is a server's rounding. */
  public static final double ROUNDING = 1e-5;

  /** What becomes of the sample. */
  public enum Action {
    /** The move is applied. An input that is not in auto stays where it is. */
    CONTROL,
    /** A move of all inputs is planned without probes, and is not applied. */
    ADVISE,
    /** The loop learns, and nothing moves. */
    HOLD,
    /** An input or a measured disturbance is not known, so nothing can be learnt either. */
    WAIT,
    /** The loop controlled at this sample before it was restarted, so no plan is needed. */
    RECALL
  }

  /**
   * How one input may be moved.
   *
   * @param low the operator's limit, towards which a value beyond it moves
   * @param least the least that this one move may write
   * @param resolution the step of its tag
   */
  public record Access(
      InputMode mode, double low, double high, double least, double most, double resolution) {
    /** Within its bounds. */
    public static Access of(InputMode mode, Input input) {
      return new Access(
          mode, input.min(), input.max(), Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 0);
    }
  }

  public Authority with(Action other) {
    return new Authority(other, inputs);
  }

  /** Whether a move is wanted of the controller. */
  public boolean plans() {
    return action == Action.CONTROL || action == Action.ADVISE;
  }

  public Access access(ControlProblem problem, int input) {
    return inputs.isEmpty()
        ? Access.of(InputMode.AUTO, problem.inputs().get(input))
        : inputs.get(input);
  }

  /** Whether an input counts as a measured disturbance for now. */
  boolean fixes(int input) {
    return action != Action.ADVISE && !inputs.isEmpty() && inputs.get(input).mode != InputMode.AUTO;
  }

  /** Whether two values of an input differ by no more than its tag can show. */
  public boolean same(ControlProblem problem, int input, double a, double b) {
    double step = inputs.isEmpty() ? 0 : inputs.get(input).resolution;
    return !(Math.abs(a - b) > Math.max(step, ROUNDING * problem.inputs().get(input).range()));
  }
}
