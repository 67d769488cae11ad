package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import org.jspecify.annotations.Nullable;

/**
 * One sample, or the mean of several in a row. Outputs are in spans, and the model is held as its
 * linearization in the coefficients of the {@link ParameterPath}.
 */
final class TrainingRow {
  /**
   * What is needed to simulate a single sample again.
   *
   * @param base the known part of the parameters' path
   * @param coefficients under which the model reached its point
   */
  record Instant(
      Inputs inputs,
      Conditions conditions,
      double[] base,
      double[] coefficients,
      OpenLoopTrajectory.Point model) {}

  final long first;
  final int samples;

  /** The scaled inputs and measured disturbances over the row's intervals. */
  final double[] point;

  /** For each output: how many readings there are, and their mean. */
  final int[] counts;

  final double[] measured;

  /** For each output: the model's value at coefficients of zero, and its slope by each. */
  final double[] intercepts;

  final double[][] sensitivities;

  /** For each output, two signals that show the model's own transient. */
  final double[][] transients;

  /** Null once the row has been merged, or lies before one that has. */
  @Nullable Instant instant;

  TrainingRow(long first, int samples, double[] point, int outputs, int coefficients) {
    this.first = first;
    this.samples = samples;
    this.point = point;
    counts = new int[outputs];
    measured = new double[outputs];
    intercepts = new double[outputs];
    sensitivities = new double[outputs][coefficients];
    transients = new double[outputs][2];
  }

  /** The middle of its samples. */
  double time() {
    return first + (samples - 1) / 2.0;
  }

  TrainingRow mergedWith(TrainingRow next) {
    int both = samples + next.samples;
    TrainingRow row =
        new TrainingRow(
            first,
            both,
            Points.between(point, (double) next.samples / both, next.point),
            counts.length,
            0);
    for (int o = 0; o < counts.length; o++) {
      row.counts[o] = counts[o] + next.counts[o];
      double share = (double) next.counts[o] / Math.max(1, row.counts[o]);
      row.measured[o] = measured[o] + share * (next.measured[o] - measured[o]);
      row.intercepts[o] = intercepts[o] + share * (next.intercepts[o] - intercepts[o]);
      row.sensitivities[o] = Points.between(sensitivities[o], share, next.sensitivities[o]);
      row.transients[o] = Points.between(transients[o], share, next.transients[o]);
    }
    return row;
  }
}
