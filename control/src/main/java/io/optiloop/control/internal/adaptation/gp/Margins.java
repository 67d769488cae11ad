package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What is kept from each limit: for the estimate's doubt, and for the loop's lag behind a drift.
 */
final class Margins {
  /** In time constants. The margin feeds back on the lag, so it must be slower than the plant. */
  private static final double LAG_MEMORY = 3;

  /** The share of its estimated gradient that a margin may always leave to a step. */
  private static final double KEPT_GRADIENT = 0.5;

  private final ControlProblem problem;
  private final Economics economics;
  private final double backOff;

  /** For each channel, by how much its present value has lately been above its steady one. */
  private final double[] lags;

  Margins(ControlProblem problem, double backOff) {
    this.problem = problem;
    this.backOff = backOff;
    economics = problem.economics();
    lags = new double[economics.channels()];
  }

  /** For each channel, the square of its margin as a quadratic in the step. */
  ValueVector update(Observation seen, PlantPosterior plant, Outputs now) {
    int n = 1 + problem.inputs().size();
    double[] margins = new double[lags.length * n * n];
    double[] present = new double[lags.length];
    double[] resting = new double[lags.length];
    economics.evaluate(seen.inputs(), now.toArray(), seen.heldConditions(), present);
    economics.evaluate(seen.intended(), plant.outputs.values(), seen.conditions(), resting);
    for (int c = 1; c < lags.length; c++) {
      if (!economics.isEquality(c)) {
        System.arraycopy(
            margin(c, plant, present[c] - resting[c], -resting[c]), 0, margins, c * n * n, n * n);
      }
    }

    return new ValueVector(margins);
  }

  private double[] margin(int channel, PlantPosterior plant, double lag, double slack) {
    int n = 1 + problem.inputs().size();
    double[] weights = Points.of(problem.outputs().size(), o -> economics.byOutput(channel, o));
    double[] square = plant.covariance(weights);
    double noise = Math.sqrt(plant.noise(weights));
    for (int i = 1; i < n; i++) {
      square[i * (n + 1)] += plant.transients(weights);
    }
    // An excess far under the noise cannot be told from none, so there the margin fades.
    double staying =
        square[0] > 0 ? backOff * Math.sqrt(square[0] / (square[0] + noise * noise)) : 0;
    double steepest =
        Math.sqrt(
            IntStream.range(1, n).mapToDouble(i -> square[i * (n + 1)]).reduce(1e-300, Math::max));
    double stepping =
        Math.min(backOff, steepestAllowed(channel, plant, Math.max(0, slack) + noise) / steepest);
    Arrays.setAll(
        square, k -> square[k] * (k < n ? staying : stepping) * (k % n == 0 ? staying : stepping));
    // Larger differences come from moves, and pass by themselves.
    double lately = Math.max(-backOff * noise, Math.min(backOff * noise, lag));
    lags[channel] += (lately - lags[channel]) / (1 + LAG_MEMORY * problem.tau());
    square[0] = Math.pow(Math.sqrt(Math.max(0, square[0])) + Math.max(0, lags[channel]), 2);
    return square;
  }

  /**
   * Doubt that forbade every step could never be removed. So the margin grows slowly enough to
   * allow a step against the estimated gradient, or the shortest probe within some room.
   */
  private double steepestAllowed(int channel, PlantPosterior plant, double room) {
    double[] gradient =
        Points.of(
            problem.inputs().size(),
            i ->
                economics.total(channel, i, plant.outputs.gains())
                    * problem.inputs().get(i).range());
    return Math.max((1 - KEPT_GRADIENT) * Points.length(gradient), room / Prober.SHORTEST);
  }
}
