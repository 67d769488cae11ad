package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Points;

/** The readings of a simulated sensor that are on their way. */
public final class AnalyserDelay {
  private final double[] ring;

  public AnalyserDelay(Output output) {
    ring = Points.of(output.delay() + 1, k -> Double.NaN);
  }

  /** Takes the reading of a sample, and gives the one that arrives at it. */
  public double pass(long step, double reading) {
    ring[(int) (step % ring.length)] = reading;
    return ring[(int) ((step + 1) % ring.length)];
  }
}
