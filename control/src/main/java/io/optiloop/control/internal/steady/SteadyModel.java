package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.Points;
import java.util.Arrays;
import java.util.Optional;

/** A steady map with the economics, in scaled inputs. Belongs to one thread. */
public final class SteadyModel {
  private final ControlProblem problem;
  private final SteadyMap map;
  private final Economics economics;

  public SteadyModel(ControlProblem problem, SteadyMap map) {
    this.problem = problem;
    this.map = map;
    economics = problem.economics();
  }

  public Optional<ValueAndJacobian> outputs(double[] point, double[] conditions) {
    double[] outputs = new double[problem.outputs().size()];
    double[] gains = new double[outputs.length * point.length];
    if (!map.gains(problem.unscale(point), conditions, outputs, gains)) {
      return Optional.empty();
    }
    Arrays.setAll(gains, k -> gains[k] * range(k % point.length));
    return Optional.of(new ValueAndJacobian(outputs, gains)).filter(ValueAndJacobian::finite);
  }

  /** The cost and the constraints' excesses that these outputs give. */
  public double[] channels(double[] point, double[] outputs, double[] conditions) {
    double[] values = new double[economics.channels()];
    economics.evaluate(problem.unscale(point), outputs, conditions, values);
    return values;
  }

  /** Likewise, with their slopes by the chain rule. */
  public ValueAndJacobian channels(double[] point, ValueAndJacobian outputs, double[] conditions) {
    int n = point.length;
    double[] values = channels(point, outputs.values(), conditions);
    double[] gains = Points.of(outputs.slopes().length, k -> outputs.slopes()[k] / range(k % n));
    return new ValueAndJacobian(
        values,
        Points.of(values.length * n, k -> economics.total(k / n, k % n, gains) * range(k % n)));
  }

  /** A channel's derivative by an output, where the channels were last computed. */
  public double byOutput(int channel, int output) {
    return economics.byOutput(channel, output);
  }

  /** The outputs, or the channels that they give: the rows that modifiers of a form correct. */
  public ValueAndJacobian inForm(
      Modifiers.Form form, double[] point, ValueAndJacobian outputs, double[] conditions) {
    return form == Modifiers.Form.OUTPUTS ? outputs : channels(point, outputs, conditions);
  }

  /** The channels, uncorrected. */
  public Surface surface(double[] conditions) {
    return point ->
        outputs(point, conditions)
            .map(outputs -> channels(point, outputs, conditions))
            .filter(ValueAndJacobian::finite);
  }

  /** The channels under modifiers that were taken at an anchor (Marchetti 2009, equation 4.8). */
  public Surface surface(double[] conditions, Modifiers modifiers, double[] anchor) {
    return point -> {
      ValueAndJacobian correction = correction(modifiers, Points.minus(point, anchor));
      return outputs(point, conditions)
          .map(
              outputs ->
                  modifiers.form() == Modifiers.Form.OUTPUTS
                      ? channels(point, outputs.plus(correction), conditions)
                      : channels(point, outputs, conditions).plus(correction))
          .filter(ValueAndJacobian::finite);
    };
  }

  private static ValueAndJacobian correction(Modifiers modifiers, double[] distance) {
    int n = distance.length;
    double[] values = new double[modifiers.offsets().size()];
    double[] slopes = new double[values.length * n];
    double[] slope = new double[n];
    for (int row = 0; row < values.length; row++) {
      values[row] = modifiers.at(row, distance, slope);
      System.arraycopy(slope, 0, slopes, row * n, n);
    }
    return new ValueAndJacobian(values, slopes);
  }

  private double range(int input) {
    return problem.inputs().get(input).range();
  }
}
