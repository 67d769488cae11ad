package io.optiloop.control.internal.solvers;

/** Residuals whose sum of squares is to be minimized. */
@FunctionalInterface
public interface LeastSquaresProblem {
  /**
   * Computes the residuals and a row of derivatives for each. The arrays belong to the solver,
   * which does not change them; they start as zeros.
   *
   * @return false if x cannot be evaluated; the solver then tries a shorter step
   */
  boolean evaluate(double[] x, double[] residuals, double[] jacobian);

  /**
   * Computes the residuals alone. False if it fails, or if that would save too little to be
   * offered.
   */
  default boolean residuals(double[] x, double[] residuals) {
    return false;
  }
}
