package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.hipparchus.stat.regression.SimpleRegression;

/**
 * Waits for the plant to settle, and averages the measurements. Its estimate is idle until an
 * evaluation is complete; its outputs are then the averages, with NaN for those not measured.
 */
final class SteadyStateDetector {
  /** A drift within this many of its standard errors is put down to noise. */
  private static final double SIGNIFICANT = 2.5;

  private final List<Output> outputs;
  private final long settle;
  private final long timeout;
  private final int average;
  private final int window;
  private final double[] tolerances;
  private final List<Deque<Double>> readings;
  private long begun;

  /** Takes completed settings. */
  SteadyStateDetector(RtoSettings settings, ControlProblem problem) {
    outputs = problem.outputs();
    settle = settings.settleSamples(problem);
    timeout = problem.samples(Objects.requireNonNull(settings.timeout()));
    average = Objects.requireNonNull(settings.average());
    window = Objects.requireNonNullElse(settings.window(), 0);
    tolerances = window == 0 ? new double[0] : ByName.values(settings.tolerance());
    readings = outputs.stream().<Deque<Double>>map(output -> new ArrayDeque<>()).toList();
  }

  /** An evaluation that is cut short is taken as it is. */
  Estimate estimate(Observation seen, boolean cutShort) {
    boolean ready = true;
    for (int o = 0; o < outputs.size(); o++) {
      Deque<Double> taken = readings.get(o);
      if (seen.step() - outputs.get(o).delay() >= begun + settle
          && Double.isFinite(seen.measurements().get(o))) {
        taken.addLast(seen.measurements().get(o));
      }
      if (taken.size() > Math.max(window, average)) {
        taken.removeFirst();
      }
      ready &=
          !outputs.get(o).measured() || (taken.size() >= Math.max(window, average) && still(o));
    }
    double[] bias = new double[outputs.size()];
    if (!ready && !cutShort && seen.step() < begun + timeout) {
      return Estimate.ofOutputs(bias, seen.measurements().toArray(), Outcome.IDLE);
    }
    double[] means =
        readings.stream()
            .mapToDouble(taken -> latest(taken, average).average().orElse(Double.NaN))
            .toArray();
    restart(seen.step());
    return Estimate.ofOutputs(bias, means, ready ? Outcome.SOLVED : Outcome.INEXACT);
  }

  /** Waits anew, from the sample at which the inputs were last moved. */
  void restart(long step) {
    readings.forEach(Deque::clear);
    begun = step;
  }

  private static DoubleStream latest(Deque<Double> taken, int count) {
    return taken.stream().skip(Math.max(0, taken.size() - count)).mapToDouble(Double::doubleValue);
  }

  /** Tests the slope of a straight line through the window. */
  private boolean still(int output) {
    if (window == 0) {
      return true;
    }
    SimpleRegression line = new SimpleRegression();
    latest(readings.get(output), window)
        .forEachOrdered(value -> line.addData((double) line.getN(), value));
    double error = outputs.get(output).noise() / Math.sqrt(line.getXSumSquares());
    return (Math.abs(line.getSlope()) - SIGNIFICANT * error) * (window - 1) <= tolerances[output];
  }
}
