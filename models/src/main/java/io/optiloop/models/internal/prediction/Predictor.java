package io.optiloop.models.internal.prediction;

/**
 * A model that runs beside the plant and looks ahead from where it is. Used by one thread.
 *
 * <p>Vectors are in the order of the {@link Binding} and in the user's units. Matrices are
 * row-major, with derivatives by the manipulated inputs only. Arrays belong to the caller. A method
 * that returns false could not compute its result, and has left the state as it was.
 */
public interface Predictor {
  /** Moves one sample on, with these inputs held. */
  boolean advance(double[] inputs);

  /** Jumps to the steady state of these inputs. */
  boolean settle(double[] inputs);

  /**
   * Takes an estimator's state, and the drift v of dx/dt = f + v, per second, which holds from now
   * on. A model whose states are hidden is given empty arrays.
   */
  void correct(double[] state, double[] drift);

  /** The outputs now. */
  void outputs(double[] inputs, double[] outputs);

  /**
   * Looks ahead, leaving the state as it is.
   *
   * @param plan a whole input vector for each move; the last one holds to the end
   * @param spacing the samples from one move to the next
   * @param points ascending numbers of samples ahead, from 1; the outputs at a point are those
   *     under the inputs held just before it
   * @param outputs receives a row for each point
   * @param byPlan receives, for each point, a matrix with a row for each output and the columns
   *     {@code move * manipulated + input}
   */
  boolean predict(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan);

  /**
   * Likewise where only the outputs are wanted, so that the derivatives' arrays may hold anything
   * afterwards.
   */
  default boolean simulate(
      double[][] plan, int spacing, int[] points, double[][] outputs, double[][] scratch) {
    return predict(plan, spacing, points, outputs, scratch);
  }

  /**
   * Fits an integrator's steps to the latest predictions. Results change within its tolerance, so
   * call it between solves.
   */
  default void adaptSteps() {}

  /** Looks ahead under a plan with a move at each sample. */
  default boolean predict(double[][] plan, int[] points, double[][] outputs, double[][] byPlan) {
    return predict(plan, 1, points, outputs, byPlan);
  }

  /** The steady outputs and their gains at these inputs, drift included; the state stays. */
  boolean steady(double[] inputs, double[] outputs, double[] gains);
}
