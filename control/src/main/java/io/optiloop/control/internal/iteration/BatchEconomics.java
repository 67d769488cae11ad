package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** A batch's objective and limits as functions of its profile and its figures. */
final class BatchEconomics implements Economics.Functions {
  private final BatchProfile batch;
  private final Economics economics;

  /** By sample and output, its place among the figures; negative if it is none. */
  private final Map<Integer, int[]> places = new HashMap<>();

  private final int[] limited;

  BatchEconomics(BatchProfile batch) {
    this.batch = batch;
    economics = batch.base.economics();
    limited = batch.limitedMoves();
    batch.checks.forEach(
        check ->
            places.computeIfAbsent(
                check.sample(),
                sample ->
                    IntStream.range(0, batch.base.outputs().size())
                        .map(o -> batch.figures.indexOf(new BatchProfile.Figure(sample, o)))
                        .toArray()));
  }

  @Override
  public void evaluate(double[] arguments, double[] values, double[] jacobian) {
    int m = batch.base.inputs().size();
    int unknowns = batch.moves * m;
    double[] conditions =
        Arrays.copyOfRange(arguments, unknowns + batch.figures.size(), arguments.length);
    double[] channels = new double[economics.channels()];
    Arrays.fill(jacobian, 0);
    int row = 0;
    for (BatchProfile.Check check : batch.checks) {
      int[] own = Objects.requireNonNull(places.get(check.sample()));
      economics.evaluate(
          batch.inputs(arguments, check.sample() - 1),
          Points.of(own.length, o -> own[o] < 0 ? 0 : arguments[unknowns + own[o]]),
          conditions,
          channels);
      // The objective is given as it was written, since the caller turns it into a cost.
      double sign = row == 0 ? economics.objective(1) : 1;
      int at = row * arguments.length;
      for (int j = 0; j < m; j++) {
        jacobian[at + batch.place(check.sample() - 1) + j] =
            sign * economics.byInput(check.channel(), j);
      }
      for (int o = 0; o < own.length; o++) {
        if (own[o] >= 0) {
          jacobian[at + unknowns + own[o]] = sign * economics.byOutput(check.channel(), o);
        }
      }
      values[row++] = sign * channels[check.channel()];
    }
    for (int k : limited) {
      for (int sign = -1; sign <= 1; sign += 2, row++) {
        values[row] =
            sign * (arguments[k] - arguments[k - m]) - batch.base.inputs().get(k % m).maxMove();
        jacobian[row * arguments.length + k] = sign;
        jacobian[row * arguments.length + k - m] = -sign;
      }
    }
  }

  @Override
  public Economics.Functions copy() {
    return new BatchEconomics(batch);
  }
}
