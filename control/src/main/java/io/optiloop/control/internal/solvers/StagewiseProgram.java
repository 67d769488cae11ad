package io.optiloop.control.internal.solvers;

/** A cost to minimize over a horizon, in z = (x, u) at each stage. Each u is of order one. */
public interface StagewiseProgram {
  int states();

  int inputs();

  /** The rows of a stage, which should not be positive. */
  int rows();

  /**
   * Computes a stage and its derivatives by z. The arrays belong to the solver.
   *
   * @param values receives the cost, the next x, and the rows
   * @param jacobian receives a row for each value
   * @return false if z cannot be evaluated
   */
  boolean evaluate(int stage, double[] z, double[] values, double[] jacobian);

  /** The weight of an input's squared move into a stage. */
  double moveWeight(int stage, int input);

  /** The largest move of an input into any stage; may be infinite. */
  double maxMove(int input);

  /** The bounds of an input, at every stage. */
  default double lower(int input) {
    return 0;
  }

  default double upper(int input) {
    return 1;
  }
}
