package io.optiloop.control.internal.estimation;

import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import java.util.Arrays;

/** The latest samples, with each measurement filed under the instant at which it was taken. */
public final class Window {
  private final ControlProblem problem;
  private final double[][] inputs;
  private final double[][] measurements;
  private int newest = -1;

  /** Holds the instants 0 to {@code length}. */
  public Window(ControlProblem problem, int length) {
    this.problem = problem;
    inputs = new double[length + 1][];
    measurements = new double[length + 1][problem.outputs().size()];
  }

  /** The index of the present instant; -1 before the first sample. */
  public int newest() {
    return newest;
  }

  int length() {
    return inputs.length - 1;
  }

  public boolean full() {
    return newest == inputs.length - 1;
  }

  /** The model's inputs over the interval that ends at an instant. */
  public double[] inputs(int instant) {
    return inputs[instant];
  }

  public double[] measurements(int instant) {
    return measurements[instant];
  }

  /** Adds an instant, dropping the oldest if the window is full. */
  public void add(Observation seen) {
    if (full()) {
      double[] recycled = measurements[0];
      System.arraycopy(inputs, 1, inputs, 0, newest);
      System.arraycopy(measurements, 1, measurements, 0, newest);
      measurements[newest] = recycled;
    } else {
      newest++;
    }
    inputs[newest] = problem.modelInputs(seen.inputs(), seen.heldConditions(), seen.parameters());
    Arrays.fill(measurements[newest], Double.NaN);
    for (int o = 0; o < seen.measurements().size(); o++) {
      int taken = newest - problem.outputs().get(o).delay();
      if (taken >= 0) {
        measurements[taken][o] = seen.measurements().get(o);
      }
    }
  }
}
