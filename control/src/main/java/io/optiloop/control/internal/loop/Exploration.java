package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ValueVector.ScaledInputs;
import io.optiloop.control.internal.solvers.Vectors;

/**
 * How far the next move may go, and what it should try.
 *
 * @param probe added to the controller's next inputs
 * @param stepLimit the scaled length of a move into the unknown; may be infinite
 * @param wayBack the step to inputs that the plant has had for some time, which is always allowed
 * @param leastGain in spans of the cost; for less, inputs that keep the constraints are held
 * @param retreats whether the way back is to be taken in place of a plan
 */
public record Exploration(
    ScaledInputs probe,
    double stepLimit,
    ScaledInputs wayBack,
    double leastGain,
    boolean retreats) {

  /** With the same limit in every direction. */
  public static Exploration of(double[] probe, double stepLimit) {
    return new Exploration(
        new ScaledInputs(probe), stepLimit, new ScaledInputs(new double[probe.length]), 0, false);
  }

  /** The share of a scaled step that may be taken. */
  public double allowedShare(double[] step) {
    double length = Math.sqrt(Vectors.dot(step, step));
    return length <= stepLimit
        ? 1
        : Math.min(
            1, (stepLimit + Math.max(0, Vectors.dot(step, wayBack.toArray())) / length) / length);
  }
}
