package io.optiloop.models.internal.ode;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The time constants of equations near a steady state. */
final class TimeConstants {

  private TimeConstants() {}

  /** The slowest time constant in seconds; infinite unless every mode decays. */
  static double slowest(Ode ode, double[] state, double[] inputs, double[] scales) {
    int n = state.length;
    double[] jacobian = new double[n * n];
    ode.hold(inputs);
    ode.rates(state, new double[n], jacobian, new double[n * inputs.length]);
    return Arrays.stream(Spectrum.of(jacobian, scales))
        .mapToDouble(rate -> rate.getReal() < 0 ? -1 / rate.getReal() : Double.POSITIVE_INFINITY)
        .max()
        .orElse(0);
  }

  /**
   * The mean time for which a small excess in the states stays. In a chain of units this is far
   * longer than any time constant, as the excess is handed down the chain.
   */
  static double residence(Ode ode, double[] state, double[] inputs, double[] scales) {
    SensitivityState system = new SensitivityState(ode, scales);
    system.hold(inputs);
    system.linearize(state, system.slope);
    if (!system.shifted.factor(system.jacobian.entries(), Double.POSITIVE_INFINITY)) {
      return Double.POSITIVE_INFINITY;
    }
    double[] excess = scales.clone();
    system.shifted.solve(excess, 0);
    // One solve gives the area under the response, and a second its first moment in time.
    double area = largest(excess, scales);
    system.shifted.solve(excess, 0);
    return area == 0 ? 0 : largest(excess, scales) / area;
  }

  private static double largest(double[] values, double[] scales) {
    return IntStream.range(0, scales.length)
        .mapToDouble(i -> Math.abs(values[i]) / scales[i])
        .max()
        .orElse(0);
  }
}
