package io.optiloop.control.internal.solvers;

/** A cost to minimize under constraints. */
@FunctionalInterface
public interface NonlinearProgram {
  /**
   * Computes the functions and their derivatives. The arrays belong to the solver; an entry that is
   * never written is zero.
   *
   * @param values receives the cost, then the equalities (= 0), then the inequalities (&le; 0)
   * @param jacobian receives a row for each value
   * @return false if x cannot be evaluated; the solver then tries a shorter step
   */
  boolean evaluate(double[] x, double[] values, double[] jacobian);

  /**
   * Whether a last, small step may be taken on trust. That suits a program that is solved again at
   * the next sample.
   */
  default boolean extrapolates() {
    return false;
  }
}
