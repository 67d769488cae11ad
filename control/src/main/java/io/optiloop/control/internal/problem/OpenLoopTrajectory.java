package io.optiloop.control.internal.problem;

import io.optiloop.models.internal.ode.OdeModel;
import java.util.Optional;

/**
 * The model in open loop, with the sensitivities of its outputs. Each sensitivity varies one entry
 * of the model's input vector, its source, by a weight that may change from sample to sample. An
 * instance belongs to one thread, and an empty answer means that the model could not be computed.
 */
public interface OpenLoopTrajectory {
  /**
   * The model at one instant. Nobody changes its arrays.
   *
   * @param state empty if the model hides it
   * @param tangents for each sensitivity, the state's derivative
   * @param sensitivities a row for each output
   */
  record Point(double[] state, double[][] tangents, double[] outputs, double[][] sensitivities) {
    /**
     * With the state that other values of the varied quantities would have led to, to first order.
     */
    public Point shifted(double[] change) {
      double[] moved = state.clone();
      for (int c = 0; c < tangents.length; c++) {
        for (int i = 0; i < moved.length; i++) {
          moved[i] += change[c] * tangents[c][i];
        }
      }
      return new Point(moved, tangents, outputs, sensitivities);
    }
  }

  static OpenLoopTrajectory of(ControlProblem problem, int[] sources) {
    return problem.model() instanceof OdeModel equations
        ? new OdeTrajectory(problem, equations, sources)
        : new HiddenTrajectory(problem, sources);
  }

  /** At the model's start values, or at rest. */
  Optional<Point> start(double[] inputs, double[] weights, boolean settled);

  /** One sample on. Unless the model {@link #rewinds()}, it must go on from its latest point. */
  Optional<Point> advance(Point from, double[] inputs, double[] weights);

  /** The steady state that is reached from near a state. The latest point stays as it is. */
  Optional<Point> steady(double[] near, double[] inputs, double[] weights);

  boolean rewinds();

  /** As {@link Predictor#adaptSteps}. */
  default void adaptSteps() {}
}
